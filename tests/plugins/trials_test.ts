import { assert, assertAlmostEquals, assertEquals, assertRejects } from "@std/assert";
import { describe, it } from "@std/testing/bdd";
import { generated, secondExample } from "../../lib/lab/mod.ts";
import { pluginsFrom, readSources } from "../../lib/solve/plugin_sources.ts";
import {
  bisection,
  omegaDivision,
  pseudoCost,
  RatioError,
  ratioProblem,
  strongBranching,
} from "../../mod.ts";
import { assertOptimum } from "../support/audit.ts";
import { withTickingClock } from "../support/clock.ts";
import { DIAMOND, KNOWN, NEAR_TIE, ratio, row, SIMPLEX } from "../support/known.ts";
import { BINARY, checkSound, forAll, recipes } from "../support/properties.ts";
import { KINDS } from "../support/random_problems.ts";
import { inHaste } from "../support/wider_properties.ts";

const ALONE = { relaxation: "envelope", tightening: false, heuristics: false };
const paper = (...plugins) => secondExample().solve({ relaxation: "shen-li", plugins });
const untimed = ({ elapsedMs: _, ...rest }) => rest;

/** A plugin that keeps the trials of each box, by its id. */
function listener() {
  const heard = new Map();
  const observe = (trial) => heard.set(trial.node.id, [...heard.get(trial.node.id) ?? [], trial]);
  return { name: "listener", observe, heard };
}

describe("candidates", () => {
  it("are all tried, and the one with the largest product of gains is kept", async () => {
    const candidates = (node) => strongBranching().candidates(node).toReversed();
    const spy = listener(), solver = paper({ name: "worst first", candidates }, spy);
    const steps = (await Array.fromAsync(solver)).slice(1);
    assertEquals(spy.heard.size, steps.length);
    for (const { node, split } of steps) {
      const trials = spy.heard.get(node.id), [kept, ...more] = trials.filter(({ kept }) => kept);
      const product = ({ bounds }) => (node.bound - bounds[0]) * (node.bound - bounds[1]);
      assertEquals(trials.map(({ split }) => split), candidates(node));
      assertEquals([kept.split, more], [split, []]);
      assertEquals(product(kept), Math.max(...trials.map(product)));
    }
    const trials = [...spy.heard.values()].flat();
    assert(trials.some(({ kept }, k) => kept && trials[k - 1]?.node === trials[k].node));
    assertEquals((await solver).statistics.nodes, 1 + 2 * trials.length);
  });

  it("of one are the same as that split from branch", async () => {
    const one = { name: "one", candidates: (node) => [bisection().branch(node)] };
    assertEquals(untimed(await paper(one)), untimed(await paper(bisection())));
  });

  it("are asked for after the same plugin's branch, and before the next plugin's", async () => {
    const asked = [];
    const declining = (name, list) => ({
      name,
      branch: () => void asked.push(`${name}.branch`),
      candidates: () => (asked.push(`${name}.candidates`), list),
    });
    const { iterations } = await paper(declining("a", []), declining("b", undefined));
    assertEquals(asked.slice(0, 4), ["a.branch", "a.candidates", "b.branch", "b.candidates"]);
    assertEquals(iterations, (await paper(omegaDivision())).iterations);
  });

  it("that are dropped take no id, and reach no other hook", async () => {
    const ids = [], twice = (node) => [omegaDivision().branch(node), omegaDivision().branch(node)];
    await paper({ name: "twice", candidates: twice, propose: ({ id }) => void ids.push(id) });
    assert(ids.length > 3);
    assertEquals(ids, ids.map((_, k) => k));
  });

  it("lose no box when the time runs out among them", async () => {
    const many = { name: "many", candidates: (node) => Array(500).fill(bisection().branch(node)) };
    const options = { relaxation: "shen-li", plugins: [many], timeLimitMs: 200 };
    const solver = secondExample().solve(options);
    const { status, iterations, statistics, bound } = await withTickingClock(() => solver);
    assertEquals([status, iterations], ["time_limit", 1]);
    assert(statistics.nodes > 3 && bound >= -1.9);
    const resume = JSON.parse(JSON.stringify(solver.checkpoint()));
    await assertOptimum(secondExample().toJSON(), -1.9, { resume, plugins: [strongBranching()] });
  });

  const faults = {
    "candidates: expected an array": { candidates: () => ({ index: 0, at: 0.5 }) },
    "candidates[1]: the index 7": {
      candidates: () => [{ index: 0, at: 0.5 }, { index: 7, at: 0 }],
    },
    "candidates[0]: expected { index, at }, but got undefined": { candidates: () => [undefined] },
    "observe: it threw": { observe: (trial) => trial.missing.field },
    "observe: it returned a promise": { observe: () => Promise.resolve() },
  };
  for (const [part, hooks] of Object.entries(faults)) {
    it(`fail with the words "${part}" where that is the fault`, async () => {
      const solve = () => paper({ name: "mine", ...hooks });
      const error = await assertRejects(solve, RatioError, `Plugin "mine", ${part}`);
      assertEquals(error.code, "plugin_error");
    });
  }
});

describe("observe", () => {
  it("hears an infinite bound, in the caller's sense, for an empty child", async () => {
    const spy = listener(), cut = { name: "cut", branch: () => ({ index: 0, at: 1.5 }) };
    const problem = { ...NEAR_TIE.problem, constraints: [row([1], "<=", 1)], upper: [2] };
    const options = { relaxation: "shen-li", maxIterations: 2, plugins: [cut, spy] };
    const { statistics } = await ratioProblem(problem).solve(options);
    const [{ bounds: [below, above], kept }] = spy.heard.get(0);
    // Each ratio's own greatest value on [0, 1].
    assertAlmostEquals(below, 2 + 2.00015, 1e-9);
    assertEquals([above, kept, statistics.closed.empty], [-Infinity, true, 1]);
  });

  it("hears the child below the cut first, whatever the signs", async () => {
    const problem = { ...generated("square-5-10-8-1"), sense: "maximize" };
    const spy = listener();
    const steps = await Array.fromAsync(
      ratioProblem(problem).solve({ ...ALONE, relativeGap: 1e-3, plugins: [spy] }),
    );
    const cut = new Set();
    for (const { node } of steps.slice(2)) {
      const [{ split: { index, at }, bounds }] = spy.heard.get(node.parent);
      assertEquals(node.bound, bounds[node.lower[index] < at ? 0 : 1]);
      cut.add(index < 8 + 5 ? "denominator" : "ratio");
    }
    assertEquals(cut.size, 2);
  });

  it("cannot change the search by what it does to a trial", async () => {
    const observe = ({ split, bounds }) => void [split.at = NaN, bounds.fill(-Infinity)];
    const meddled = await paper(strongBranching(), { name: "meddler", observe });
    assertEquals(untimed(meddled), untimed(await paper(strongBranching())));
  });

  it("hears one kept trial for each box of a race, with one search state", async () => {
    const spy = listener(), states = new Set();
    const plugins = [strongBranching(), spy, {
      name: "state",
      observe: (_, state) => states.add(state),
    }];
    const { iterations } = await inHaste(() =>
      ratioProblem(SIMPLEX.problem).solve({
        plugins,
        tightening: false,
        maxIterations: 60,
      })
    );
    const boxes = [...spy.heard.values()];
    assertEquals([boxes.length, states.size], [iterations - 1, 1]);
    assert(boxes.every((trials) => trials.filter(({ kept }) => kept).length === 1));
    assert(
      new Set(boxes.map(([{ node }]) => node.lower.length)).size > 1,
      "Only one relaxation ran",
    );
  });
});

for (const rule of [strongBranching, pseudoCost]) {
  describe(rule.name, () => {
    it("proves known optima under each bound", async () => {
      for (const { problem, optimum } of Object.values(KNOWN)) {
        for (const options of [{}, { relaxation: "expansion" }, { relaxation: "envelope" }]) {
          await assertOptimum(problem, optimum, { ...options, plugins: [rule()] });
        }
      }
      await assertOptimum(DIAMOND.problem, DIAMOND.optimum, { ...ALONE, plugins: [rule()] });
      // 40/x + x + 20/y + y is least over integers at (6, 4) and (6, 5).
      const ratios = [ratio([0, 0], 40, [1, 0], 0), ratio([0, 0], 20, [0, 1], 0)];
      const integers = { ratios, linear: { c: [1, 1] }, lower: 1, upper: 9, integer: [0, 1] };
      await assertOptimum(integers, 40 / 6 + 6 + 9, { relaxation: "shen-li", plugins: [rule()] });
    });

    it("never cuts off a feasible point of a random problem", async () => {
      const sets = [{}, ALONE, { relaxation: "shen-li" }].map((options) => ({
        ...options,
        maxIterations: 30,
        plugins: [rule()],
      }));
      const check = async (recipe) => void await checkSound(recipe, sets);
      await forAll(recipes(Object.keys(KINDS)), 25, check);
      await forAll(recipes(["binary choices"], BINARY), 15, check);
    });

    it("serves many solves, in turn or at once, with the same result", async () => {
      const options = { ...ALONE, maxIterations: 100, plugins: [rule()] };
      const solve = () => ratioProblem(SIMPLEX.problem).solve(options);
      const read = async (solver) => (await Array.fromAsync(solver)).map(untimed);
      const alone = await read(solve());
      assert(alone.length > 10);
      assertEquals(await Promise.all([read(solve()), read(solve())]), [alone, alone]);
    });
  });
}

it("pseudoCost turns to the coordinate whose splits have gained more", () => {
  const node = { bound: 0, lower: [0, 0], upper: [4, 2], omega: [2, 1], weights: [1, 1] };
  const rule = pseudoCost(), search = { value: 100 };
  assertEquals(rule.branch(node, search), { index: 0, at: 2 });
  rule.observe({ node, split: { index: 0, at: 2 }, bounds: [0, 0], kept: true }, search);
  rule.observe({ node, split: { index: 1, at: 1 }, bounds: [9, Infinity], kept: true }, search);
  assertEquals(rule.branch(node, search), { index: 1, at: 1 });
  assertEquals(rule.branch(node, { value: 100 }), { index: 0, at: 2 });
});

it("workers know both rules by name", async () => {
  const plugins = await pluginsFrom(readSources(["strong", "pseudocost"]));
  assertEquals(plugins.map(({ name }) => name), ["strong", "pseudocost"]);
});
