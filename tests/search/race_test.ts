import { assert, assertAlmostEquals, assertEquals, assertRejects } from "@std/assert";
import { describe, it } from "@std/testing/bdd";
import { generated, times } from "../../examples/families.ts";
import { newEnvironment } from "../../lib/lp/engines.ts";
import { modelOf } from "../../lib/model/draft.ts";
import { presolve } from "../../lib/presolve/presolve.ts";
import { project } from "../../lib/presolve/projection.ts";
import { createSolver } from "../../lib/solve/solver.ts";
import { parseProblem } from "../../lib/text/mod.ts";
import { bisection, RatioError, ratioProblem } from "../../mod.ts";
import stalls from "../fixtures/stalls.json" with { type: "json" };
import { assertOptimum, audited, valueOf } from "../support/audit.ts";
import { NEAR_TIE, ratio, row, SIMPLEX } from "../support/known.ts";
import { resultOf } from "../support/tasks.ts";
import { inHaste } from "../support/wider_properties.ts";

const RAY = {
  ratios: [ratio([1, 4], 90, [1, 1], 1), ratio([9, 1], 90, [1, 3], 1)],
  upper: [1e10, 1e10],
};

describe("the default", () => {
  for (const { name, problem, text, optimum } of stalls) {
    it(`proves in few iterations what one fixed choice stalls on: ${name}`, () =>
      assertOptimum(problem ?? parseProblem(text).toJSON(), optimum, { maxIterations: 1000 }));
  }

  it("adds up the optima of independent blocks, where one tree would multiply them", async () => {
    const blocks = 40,
      within = (b, a) => times(3 * blocks, (j) => Math.floor(j / 3) === b ? a[j % 3] : 0);
    const { ratios, constraints: [{ a }] } = SIMPLEX.problem;
    const problem = {
      ratios: times(
        blocks,
        (b) => ratios.map(({ c, d }) => ratio(within(b, c), 0, within(b, d), 0)),
      ).flat(),
      constraints: times(blocks, (b) => row(within(b, a), "=", 1)),
    };
    await assertOptimum(problem, blocks * SIMPLEX.optimum, { maxIterations: 5 });
  });

  it("proves in a few iterations an optimum that lies far out along a ray, once that is projected", async () => {
    // With s = y/x the sum tends to (1 + 4s)/(1 + s) + (9 + s)/(1 + 3s).
    const limits = times(50_001, (k) => k / 500).map((s) =>
      (1 + 4 * s) / (1 + s) + (9 + s) / (1 + 3 * s)
    );
    const model = modelOf(RAY), env = newEnvironment();
    const presolved = resultOf(presolve(model, { env, merging: true }));
    const { parts: [part], assemble } = resultOf(project(presolved, model, env));
    const { status, value, x } = await createSolver(part, { maxIterations: 20 });
    assertEquals(status, "optimal");
    assertAlmostEquals(value, Math.min(...limits), 1e-5);
    assertAlmostEquals(valueOf(RAY, assemble([x])), value, 1e-6);
  });

  it("takes the same steps in every run, each after the first with the box that it divided", async () => {
    // These denominators are not aligned, so the projection only races.
    const ratios = [ratio([1, 4], 90, [1, 0.1], 1), ratio([9, 1], 90, [0.1, 3], 1)];
    const problem = { ...RAY, ratios };
    const steps = () =>
      inHaste(async () =>
        (await Array.fromAsync(ratioProblem(problem).solve())).map(({ elapsedMs: _, ...step }) =>
          step
        )
      );
    const first = await steps();
    assertEquals(await steps(), first);
    assertEquals(
      first.map(({ iteration, node }) => [iteration, node === null]),
      first.map((_, k) => [k + 1, k === 0]),
    );
    assert(
      new Set(first.slice(1).map(({ node }) => node.lower.length)).size > 1,
      "Only one relaxation ran",
    );
  });

  it("can be saved and resumed at any iteration of a race", async () => {
    const problem = generated("tall-8-4-6-2"),
      { value } = await audited(problem, { relaxation: "expansion" });
    for (const maxIterations of [1, 2, 3, 5, 8]) {
      const solver = ratioProblem(problem).solve({ maxIterations });
      await inHaste(() => solver);
      await assertOptimum(problem, value, {
        resume: JSON.parse(JSON.stringify(solver.checkpoint())),
      });
    }
  });

  it("stays true to a plugin's rule in a race", async () => {
    const { value } = await inHaste(() => audited(NEAR_TIE.problem, { plugins: [bisection()] }));
    assertAlmostEquals(value, NEAR_TIE.optimum, 3e-6);
  });
});

describe("a relaxation that is asked for", () => {
  for (const relaxation of ["convex", "binary", "decomposition"]) {
    it(`says what it takes, if that is not the problem: ${relaxation}`, async () => {
      const error = await assertRejects(
        () => audited(SIMPLEX.problem, { relaxation }),
        RatioError,
        `"${relaxation}" takes`,
      );
      assertEquals([error.code, error.path], ["invalid_input", "options.relaxation"]);
    });
  }
});
