import { assert, assertEquals, assertMatch, assertRejects } from "@std/assert";
import { describe, it } from "@std/testing/bdd";
import { RatioError, ratioProblem } from "../../mod.ts";
import { isFeasible, RELAXATIONS } from "../support/audit.ts";
import { ratio, row } from "../support/known.ts";
import { forAll, recipes } from "../support/properties.ts";
import { dot, randomProblem } from "../support/random_problems.ts";

async function refusal(problem, code, options = {}) {
  const error = await assertRejects(() => ratioProblem(problem).solve(options), RatioError);
  assertEquals(error.code, code, error.message);
  return error;
}

/** The error names the ratio, and its points are feasible and show a zero or both signs. */
async function assertVanishes(problem, list, index, options = {}) {
  const error = await refusal(problem, "denominator_vanishes", options);
  assertEquals([error.path, error.ratio], [`${list}[${index}]`, index]);
  assertMatch(
    error.message,
    /feasible point .* Add a bound or a constraint that keeps it away from 0(, such as .*)?\.$/,
  );
  const region = { ...problem, ratios: [], ...list !== "ratios" && { ratioConstraints: [] } };
  assert(error.points.every((x) => isFeasible(region, x)), JSON.stringify(error.points));
  const { d, gamma } = problem[list][index];
  const [first, second] = error.points.map((x) => dot(d, x) + gamma);
  assert(second === undefined ? Math.abs(first) < 1e-9 : first * second < 0, `${first}, ${second}`);
  return error;
}

const SAFE = ratio([1, 0], 1, [0, 0], 2);
const BOX = { upper: [1, 1] };

describe("a denominator is refused, with points that show why, if the objective gains where it", () => {
  const CASES = {
    "changes sign": [[-1, 20], 4, { lower: [-4, -0.2], upper: [4, 20] }],
    "is zero at one corner": [[1, 1], 0, BOX],
    "is negative but for one corner": [[1, 1], -2, { ...BOX, sense: "minimize" }],
    "is zero everywhere": [[0, 0], 0, BOX],
    "is zero along a constraint": [[1, 1], -1, { ...BOX, constraints: [row([3, 3], ">=", 3)] }],
    "is zero on the whole of an equality": [[1, 1], -1, { constraints: [row([1, 1], "=", 1)] }],
    "is zero but for the rounding of decimals": [[-0.1, -0.2], 0.3 + 1e-16, BOX],
    "is zero at an integer point": [[1, -1], 0, { upper: [3, 3], integer: [0, 1] }],
    "changes sign between integer points": [[2, 0], -1, { ...BOX, integer: [0, 1] }],
    "changes sign in tiny units": [[1e-12, -1e-12], 0, BOX],
    "changes sign in a sliver of a huge box": [[1, 1], -1e-3, { upper: [1e15, 1e15] }],
  };
  for (const [how, [d, gamma, rest]] of Object.entries(CASES)) {
    it(how, async () => {
      const problem = { sense: "maximize", ratios: [SAFE, ratio([1, 2], 1, d, gamma)], ...rest };
      for (const relaxation of RELAXATIONS) {
        await assertVanishes(problem, "ratios", 1, { relaxation });
      }
    });
  }

  it("changes sign far along an unbounded region", async () => {
    const ratios = [ratio([1, 2], 1, [-1e-6, 1], 1000)];
    await assertVanishes({ ratios }, "ratios", 0);
    await assertVanishes({ ratios, integer: [0, 1] }, "ratios", 0);
  });

  it("is zero at an integer point of an unbounded region", async () => {
    const problem = { ratios: [ratio([1, 0], 0, [1, 1], 0)], integer: [0, 1] };
    assertEquals((await assertVanishes(problem, "ratios", 0)).points, [[0, 0]]);
  });

  it("changes sign in a ratio constraint", () => {
    const ratioConstraints = [{ ...ratio([1, 0], 0, [0, 1], -0.5), op: "<=", value: 2 }];
    return assertVanishes({ ratios: [SAFE], ratioConstraints, ...BOX }, "ratioConstraints", 0);
  });

  it("is zero at a feasible point of a random problem", () =>
    forAll(recipes(["plain", "equalities", "free variables", "integers"]), 100, (recipe) => {
      const { problem, anchor } = randomProblem(recipe), d = problem.ratios[0].c;
      const weight = problem.sense === "maximize" ? 1 : -1;
      const pole = { ...ratio(d.map(() => 0), 1, d, 0 - dot(d, anchor)), apply: "abs", weight };
      const ratios = [...problem.ratios, pole];
      return assertVanishes({ ...problem, ratios }, "ratios", recipe.p).then(() => {});
    }));
});

describe("the refusal of a denominator", () => {
  it("gives the point in the caller's names", async () => {
    const problem = { variables: ["wheat", "rye"], ratios: [ratio([1, 0], -1, [1, 1], 0)], ...BOX };
    assertEquals(
      (await refusal(problem, "denominator_vanishes")).message,
      "Ratio 0: its denominator (wheat + rye) is 0 at the feasible point [wheat = 0, rye = 0], " +
        "and the term improves without end towards it. Add a bound or a constraint that keeps it away from 0.",
    );
  });

  it("gives way to infeasibility, since no point shows it", async () => {
    const constraints = [row([1, -1], ">=", 0.5), row([1, -1], "<=", 0.4)];
    const problem = { ratios: [ratio([1, 0], 0, [1, 1], -1)], constraints, upper: [90, 90] };
    assertEquals((await ratioProblem(problem).solve()).status, "infeasible");
  });

  it("that is too small to square asks for other units", async () => {
    const problem = { ratios: [ratio([-2e-239], 0, [-3e-239], 9e-239)], upper: [1] };
    assertEquals((await refusal(problem, "invalid_input")).path, "ratios[0]");
  });
});

describe("a sum that only tends to a limit on an unbounded region", () => {
  const ratios = [ratio([1, 0, 0], 1, [0, 1, 0], 1), ratio([0, 0, 1], 1, [1, 1, 0], 2)];

  it("is refused with the variable that grows", async () => {
    const problem = { variables: ["a", "b", "c"], ratios, upper: [1, null, 1] };
    const { variable, message } = await refusal(problem, "unbounded_region");
    assertEquals(variable, 1);
    assertMatch(message, /b can grow without end\. Give it an upper bound/);
  });

  it("is refused with the variable that falls", async () => {
    const falling = [ratio([0, 1], 1, [-1, 0], 2), ratio([0, 0], 1, [-1, 1], 3)];
    const problem = { ratios: falling, lower: [null, 0], upper: [1, 1] };
    const { variable, message } = await refusal(problem, "unbounded_region");
    assertEquals(variable, 0);
    assertMatch(message, /x\[0\] can fall without end\. Give it a lower bound/);
  });

  it("is refused where variables run away only together", async () => {
    const constraints = [row([0, 1, -1], "<=", 1), row([0, 1, -1], ">=", -1)];
    const fading = ratios.with(1, ratio([0, 0, 0], 1, [1, 0, 1], 2));
    const problem = { ratios: fading, constraints, upper: [1, null, null] };
    assert([1, 2].includes((await refusal(problem, "unbounded_region")).variable));
  });
});
