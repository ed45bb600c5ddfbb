import { assert, assertAlmostEquals, assertEquals, assertThrows } from "@std/assert";
import { describe, it } from "@std/testing/bdd";
import { firstExample, secondExample } from "../../examples/paper_problems.ts";
import { RatioError, ratioProblem } from "../../mod.ts";
import { generated } from "../../examples/families.ts";
import first from "../fixtures/checkpoints_v1.json" with { type: "json" };
import unsound from "../fixtures/checkpoints_v1_unsound.json" with { type: "json" };
import second from "../fixtures/checkpoints_v2.json" with { type: "json" };

const throughJSON = (solver) => JSON.parse(JSON.stringify(solver.checkpoint()));

async function stopped(problem, options) {
  const solver = problem.solve(options);
  await solver;
  return throughJSON(solver);
}

async function inSlices(problem, options, maxIterations) {
  for (let slices = 1, resume;; slices++) {
    const solver = problem.solve({ ...options, maxIterations, resume });
    const solution = await solver;
    if (solution.status !== "iteration_limit") return { ...solution, slices };
    assertEquals(solution.iterations, slices * maxIterations);
    resume = throughJSON(solver);
  }
}

describe("a checkpoint", () => {
  const runs = [
    ["wide-12-5-6-1", { relaxation: "expansion" }],
    ["wide-10-10-10-2", { relaxation: "envelope" }],
    ["tall-10-3-3-1", { relaxation: "shen-li", absoluteGap: 1e-3 }],
  ];
  for (const [name, options] of runs) {
    it(`carries a solve through 50-iteration slices to the same optimum: ${options.relaxation}`, async () => {
      const problem = ratioProblem(generated(name));
      const atOnce = await problem.solve(options);
      const sliced = await inSlices(problem, options, options.relaxation === "envelope" ? 2 : 50);
      assertEquals([atOnce.status, sliced.status], ["optimal", "optimal"]);
      assert(sliced.slices > 1, `${atOnce.iterations} iterations`);
      assertAlmostEquals(sliced.value, atOnce.value, options.absoluteGap ?? 1e-6 * atOnce.value);
    });
  }

  it("can be taken before the start, and after the end", async () => {
    const early = throughJSON(secondExample().solve());
    assertAlmostEquals((await secondExample().solve({ resume: early })).value, -1.9, 1e-12);
    const late = await stopped(secondExample(), { relaxation: "shen-li" });
    const { status, iterations } = await secondExample().solve({ resume: late });
    assertEquals([status, iterations], ["optimal", late.iterations]);
  });

  it("keeps the bound of boxes that were pruned, or closed at a wider gap", async () => {
    const plugins = [{ name: "all", prune: () => true }];
    for (const options of [{ plugins }, { absoluteGap: 0.01 }]) {
      const resume = await stopped(secondExample(), { relaxation: "shen-li", ...options });
      const { status, bound } = await secondExample().solve({ resume });
      assertEquals(status, "unproven");
      assert(bound > -1.9 + 1e-5);
    }
  });

  it("loses no box when it is taken in the middle of an iteration", async () => {
    const controller = new AbortController();
    let solver, resume;
    function propose({ depth }) {
      if (depth === 3) resume ??= throughJSON(solver);
      if (resume) controller.abort();
    }
    const { signal } = controller;
    await (solver = firstExample().solve({
      relaxation: "shen-li",
      signal,
      plugins: [{ name: "spy", propose }],
    }));
    const { status, bound } = await firstExample().solve({ resume });
    assertEquals(status, "optimal");
    assert(bound >= 4.09070294);
  });

  it("is refused for another problem, another relaxation or a later version", async () => {
    const resume = await stopped(secondExample(), { relaxation: "shen-li", maxIterations: 5 });
    const refused = (problem, options, part) =>
      assertEquals(
        assertThrows(() => problem.solve(options), RatioError, part).code,
        "invalid_input",
      );
    refused(firstExample(), { resume }, "another problem");
    refused(secondExample().minimize(), { resume }, "another problem");
    refused(secondExample(), { resume, relaxation: "envelope" }, '"shen-li"');
    refused(secondExample(), { resume: { ...resume, version: 3 } }, "up to version 2");
    refused(secondExample(), { resume: JSON.stringify(resume) }, "Parse the JSON");
  });

  it("is refused if any one digit has changed, or a box is missing", async () => {
    const resume = await stopped(secondExample(), { relaxation: "shen-li", maxIterations: 3 });
    const text = JSON.stringify(resume);
    const damaged = [{ ...resume, boxes: resume.boxes.slice(1) }, { ...resume, x: undefined }];
    for (const { index, 0: digit } of text.matchAll(/[1-8]/g)) {
      const other = JSON.parse(text.slice(0, index) + (+digit + 1) + text.slice(index + 1));
      if (JSON.stringify(other) !== text) damaged.push(other);
    }
    assert(damaged.length > 50);
    for (const resume of damaged) assertThrows(() => secondExample().solve({ resume }), RatioError);
  });

  for (const { about, problem, optimum, checkpoint } of [...first, ...second]) {
    it(`of version ${checkpoint.version} opens whole and runs to the optimum: ${about}`, async () => {
      const solver = ratioProblem(problem).solve({ resume: checkpoint });
      const reopened = solver.checkpoint();
      assertEquals([reopened.boxes.length, reopened.x], [checkpoint.boxes.length, checkpoint.x]);
      const { status, value, iterations } = await solver;
      assertEquals(status, "optimal");
      assertAlmostEquals(value, optimum, 1.1e-6 * Math.abs(optimum));
      assert(iterations > checkpoint.iterations);
    });
  }

  for (const { about, problem, optimum, checkpoint } of unsound) {
    it(`of version 1 is searched again where that release was wrong: ${about}`, async () => {
      const { status, value } = await ratioProblem(problem).solve({ resume: checkpoint });
      assertEquals(status, "optimal");
      assertAlmostEquals(value, optimum, 1.1e-6 * Math.abs(optimum));
    });
  }
});
