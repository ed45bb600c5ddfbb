import { assert, assertAlmostEquals, assertEquals, assertRejects } from "@std/assert";
import { describe, it } from "@std/testing/bdd";
import { compareRules, secondExample } from "../../lib/lab/mod.ts";
import { TreeState } from "../../lib/search/tree_state.ts";
import { bisection, omegaDivision, pseudoCost, RatioError } from "../../mod.ts";
import { PAPER } from "../support/known.ts";

const counts = ({ runs }) => runs.map(({ elapsedMs: _, ...run }) => run);

describe("compareRules", () => {
  it("runs each rule on each problem, and gives plain data that repeats", async () => {
    const depthFirst = { name: "deep", priority: ({ depth }) => -depth };
    const options = {
      problems: [secondExample(), PAPER.problem, "square-4-6-4-1"],
      rules: [pseudoCost(), [bisection(), depthFirst]],
      relaxation: "shen-li",
      absoluteGap: 1e-3,
    };
    const comparison = await compareRules(options);
    assertEquals(comparison.problems, ["problem 1", "problem 2", "square-4-6-4-1"]);
    assertEquals(comparison.rules, ["pseudocost", "bisection + deep"]);
    assertEquals(comparison.runs.length, 6);
    [-1.9, -1.9, PAPER.optimum].forEach((value, k) =>
      assertAlmostEquals(comparison.runs[k].value, value, 1e-3)
    );
    const plugins = [bisection(), depthFirst];
    const alone = await secondExample().solve({
      relaxation: "shen-li",
      absoluteGap: 1e-3,
      plugins,
    });
    assertEquals(comparison.runs[1].statistics, alone.statistics);
    assertEquals(JSON.parse(JSON.stringify(comparison)), comparison);
    assertEquals(counts(await compareRules(options)), counts(comparison));
  });

  it("takes names from keys, and gives every run the limits and the plugins", async () => {
    let heard = 0;
    const { runs } = await compareRules({
      problems: { paper: secondExample() },
      rules: { a: bisection(), b: bisection() },
      relaxation: "shen-li",
      maxIterations: 3,
      plugins: [{ name: "count", observe: () => heard++ }],
    });
    assertEquals(runs.map(({ problem, rule, status }) => `${problem} ${rule} ${status}`), [
      "paper a iteration_limit",
      "paper b iteration_limit",
    ]);
    assertEquals(heard, 4);
  });

  it("rejects runs that contradict each other", async () => {
    const { solution } = TreeState.prototype;
    let shift = 0;
    TreeState.prototype.solution = function (...args) {
      const result = solution.apply(this, args);
      return { ...result, value: result.value + shift++ };
    };
    try {
      const compare = () =>
        compareRules({ problems: { paper: PAPER.problem }, rules: { a: [], b: [] } });
      await assertRejects(compare, Error, 'Rules "a" and "b" disagree on "paper"');
    } finally {
      TreeState.prototype.solution = solution;
    }
  });

  it("names the rule and the problem of a run that fails", async () => {
    const rules = [{ name: "wild", branch: () => ({ index: 9, at: 0 }) }];
    const compare = () =>
      compareRules({ problems: { paper: secondExample() }, rules, relaxation: "shen-li" });
    const error = await assertRejects(compare, RatioError, 'Rule "wild" on "paper": Plugin');
    assertEquals(error.code, "plugin_error");
  });

  for (
    const [path, part, fault] of [
      ["problems", "is empty", { problems: [] }],
      ["rules", "got undefined", { rules: undefined }],
      ["problems[1]", "Unknown family", { problems: [PAPER.problem, "round-1-1-1-1"] }],
      ['problems["b"]', "unknown key", { problems: { a: PAPER.problem, b: { ratio: [] } } }],
      ["rules[0]", "Call it", { rules: [bisection] }],
      ["rules[1]", "is taken", { rules: [omegaDivision(), omegaDivision()] }],
      ["options.timeLimit", "unknown key", { timeLimit: 5 }],
      ["options.resume", "afresh", { resume: {} }],
    ]
  ) {
    it(`refuses a fault at ${path} before any run`, async () => {
      let ran = false;
      const rules = [{ name: "spy", propose: () => void (ran = true) }];
      const options = { problems: [PAPER.problem], rules, relaxation: "shen-li", ...fault };
      const error = await assertRejects(() => compareRules(options), RatioError, part);
      assertEquals(error.path, path);
      assert(!ran);
    });
  }
});
