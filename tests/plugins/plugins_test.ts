import { assert, assertAlmostEquals, assertEquals, assertRejects } from "@std/assert";
import { describe, it } from "@std/testing/bdd";
import { secondExample } from "../../examples/paper_problems.ts";
import { bisection, omegaDivision, RatioError, ratioProblem } from "../../mod.ts";
import { generated } from "../../examples/families.ts";
import { SIMPLEX } from "../support/known.ts";

const RELAXATIONS = ["shen-li", "envelope", "expansion"];
/** No relaxation closes this in a few boxes. Its optimum is SCIP's. */
const HARD = generated("wide-7-10-10-1"), HARD_OPTIMUM = 4.864247;
const simplex = () => ratioProblem(SIMPLEX.problem);
const paper = (...plugins) => secondExample().solve({ relaxation: "shen-li", plugins });

const widest = {
  name: "widest",
  branch({ lower, upper }, { variables }) {
    const widths = lower.slice(0, variables).map((low, j) => upper[j] - low);
    const index = widths.indexOf(Math.max(...widths));
    return { index, at: (lower[index] + upper[index]) / 2 };
  },
};

describe("the built-in rules", () => {
  const node = { lower: [0, 0, 0], upper: [4, 10, 3], omega: [2, 1, 1], weights: [1, 1, 0] };

  it("cut where ω lies deepest, or halve the widest range, by weight", () => {
    assertEquals(omegaDivision().branch(node), { index: 0, at: 2 });
    assertEquals(bisection().branch(node), { index: 1, at: 5 });
    assertEquals(bisection().branch({ ...node, weights: [1, 1, 4] }), { index: 2, at: 1.5 });
  });

  it("leave ω-division to decide when every plugin declines", async () => {
    const declined = await paper({ name: "shy", branch: () => undefined });
    assertEquals(declined.iterations, (await paper(omegaDivision())).iterations);
    const first = await paper(
      { name: "shy", branch: () => undefined },
      bisection(),
      omegaDivision(),
    );
    assertEquals(first.iterations, (await paper(bisection())).iterations);
  });
});

describe("plugins", () => {
  for (const relaxation of RELAXATIONS) {
    it(`converge by splitting the widest variable, under ${relaxation}`, async () => {
      const absoluteGap = relaxation === "shen-li" ? 1e-2 : 1e-7;
      const { status, value } = await simplex().solve({
        relaxation,
        absoluteGap,
        plugins: [widest],
      });
      assertEquals(status, "optimal");
      assertAlmostEquals(value, SIMPLEX.optimum, absoluteGap);
    });

    it(`cannot cause a false optimal by pruning, under ${relaxation}`, async () => {
      const plugins = [{ name: "shallow", prune: (node) => node.depth >= 1 }];
      const { status, bound } = await ratioProblem(HARD).solve({ relaxation, plugins });
      assertEquals(status, "unproven");
      assert(bound < HARD_OPTIMUM - 1e-3, `${bound}`);
    });
  }

  it("order the boxes by priority, while the bound stays that of all of them", async () => {
    const solver = paper({ name: "deepest", priority: (node) => -node.depth });
    const steps = await Array.fromAsync(solver);
    assertEquals(steps.slice(1, 5).map(({ node }) => node.depth), [0, 1, 2, 3]);
    assert(steps.every(({ bound }) => bound >= -1.9));
    assertAlmostEquals((await solver).value, -1.9, 1e-12);
  });

  it("propose points, which count only if they are feasible and better", async () => {
    // x/y + 4y/x is least, at 4, where x = 2y. The paper's root finds no such point.
    const problem = ratioProblem().ratio([1, 0], 0, [0, 1], 0).ratio([0, 4], 0, [1, 0], 0).box(
      1,
      9,
    );
    const best = async (x) => {
      const plugins = [{ name: "oracle", propose: () => x }];
      return (await problem.solve({ relaxation: "shen-li", maxIterations: 1, plugins })).value;
    };
    assertEquals(await best([6, 3]), 4);
    for (const x of [[20, 10], [NaN, 1], undefined]) assert(await best(x) > 4);
  });

  it("see boxes that nest, and a search, in the caller's sense and signs", async () => {
    // Every denominator is negated, and the problem is a maximisation.
    const negated = (vector) => vector.map((entry) => -entry);
    const { ratios, ...rest } = HARD;
    const problem = ratioProblem({
      ...rest,
      sense: "maximize",
      ratios: ratios.map((one) => ({ ...one, d: negated(one.d), gamma: -one.gamma })),
    });
    const seen = new Map();
    function prune(node, search) {
      const { lower, upper, omega } = node, parent = seen.get(node.parent);
      assertEquals([lower.length, search.variables], [24, 10]);
      assert(upper.slice(10).every((high) => high < 0), "denominators and ratios are negative");
      assert(omega.every((at, j) => lower[j] <= at && at <= upper[j]));
      assert(search.value <= node.bound && node.bound <= search.bound);
      if (parent) {
        assert(lower.every((low, j) => low >= parent.lower[j] && upper[j] <= parent.upper[j]));
      }
      assertEquals(node.depth, parent ? parent.depth + 1 : 0);
      seen.set(node.id, node);
      return false;
    }
    const { value } = await problem.solve({
      relaxation: "envelope",
      plugins: [{ name: "spy", prune }],
    });
    assert(seen.size > 1);
    assertAlmostEquals(value, -HARD_OPTIMUM, 2e-5);
  });

  it("split an integer into two ranges that leave none out", async () => {
    // 40/x + x is least over integers at x = 6.
    const lowest = { name: "lowest", branch: ({ lower }) => ({ index: 0, at: lower[0] }) };
    const problem = ratioProblem().ratio([0], 40, [1], 0).linear([1]).box(1, 9).integer();
    const { status, x } = await problem.solve({ relaxation: "shen-li", plugins: [lowest] });
    assertEquals([status, x], ["optimal", [6]]);
  });

  const faults = {
    "a cut on a face": [{ branch: ({ lower }) => ({ index: 0, at: lower[0] }) }, "not inside"],
    "a cut at NaN": [{ branch: () => ({ index: 0, at: NaN }) }, "not inside"],
    "a coordinate that does not exist": [{ branch: () => ({ index: 3, at: 0.5 }) }, "index 3"],
    "a priority that is no number": [{ priority: () => "high" }, "expected a number"],
    "a point of the wrong length": [{ propose: () => [1] }, "expected 3 numbers"],
    "a verdict that is no boolean": [{ prune: () => "no" }, "expected true or false"],
    "a split with a misnamed key": [{ branch: () => ({ variable: 0, at: 1 }) }, "index undefined"],
    "an async hook": [{ prune: () => Promise.resolve(false) }, "synchronous"],
    "a hook that throws": [{ prune: (node) => node.missing.field }, "it threw"],
  };
  for (const [fault, [hooks, part]] of Object.entries(faults)) {
    it(`are named in the error for ${fault}`, async () => {
      const error = await assertRejects(() => paper({ name: "mine", ...hooks }), RatioError, part);
      assertEquals(error.code, "plugin_error");
      assert(error.message.startsWith('Plugin "mine"'));
    });
  }
});
