import { assert, assertAlmostEquals, assertEquals } from "@std/assert";
import { describe, it } from "@std/testing/bdd";
import { ratioProblem } from "../../mod.ts";
import { generated, times, uniform } from "../../examples/families.ts";

/** Optima to seven decimals, found by another program and confirmed by SCIP where it finishes. */
const OPTIMA = {
  "wide-2-100-1000-1": 0.3422442,
  "wide-5-50-500-1": 1.4375258,
  "square-5-60-40-1": 5.4037617,
  "square-10-60-40-1": 10.7317508,
  "tall-200-3-3-1": -0.8477006,
  "tall-30-10-10-1": -6.538052,
  "bowl-10-3-3-1": 12.8791517,
  "bowl-100-5-5-1": 87.9974691,
  "concave-50-1-50-1": 13.3018136,
};

describe("the default solver", () => {
  for (const [name, optimum] of Object.entries(OPTIMA)) {
    it(`proves the optimum of ${name} within 500 iterations`, async () => {
      const problem = generated(name), scale = Math.max(1, Math.abs(optimum));
      const { status, value, bound } = await ratioProblem(problem).solve({ maxIterations: 500 });
      assertEquals(status, "optimal");
      assertAlmostEquals(value, optimum, 1.1e-6 * scale);
      assert((problem.sense === "maximize" ? optimum - bound : bound - optimum) <= 1e-7);
    });
  }

  it("closes a sum of saturating returns at the root", async () => {
    const { status, iterations } = await ratioProblem(generated("concave-200-1-200-3")).solve();
    assertEquals([status, iterations], ["optimal", 1]);
  });

  it("closes convex curves over shared variables by tangents", async () => {
    // Σ 1/(xⱼ + xⱼ₊₁) around a ring with Σ x = 12 is least, by symmetry and convexity, at x = 1.
    const ring = ratioProblem().subjectTo([times(12, () => 1)], "=", [12]).box(0.1, 12);
    for (let j = 0; j < 12; j++) {
      ring.ratio(times(12, () => 0), 1, { indices: [j, (j + 1) % 12], values: [1, 1] }, 0);
    }
    const { status, value } = await ring.solve({ relaxation: "envelope", maxIterations: 20 });
    assertEquals(status, "optimal");
    assertAlmostEquals(value, 6, 1e-5);
  });

  it("proves a flow with few ratios, whose equalities leave a sliver of the box", async () => {
    const c = [
      [7.2, 3.4, 7.7, 2.2, 0.5, -1.2, 2.8, 7.7, 6.3, 4.4, 7.3, 6.6],
      [7.6, 3.1, 4.9, 8.6, 8.3, -1.9, -0.1, -0.1, 5.8, 6.1, 7.1, -2],
      [0.7, 8.4, -1.1, 2.6, 0.7, 3.3, -0.5, 5, -0.9, 5.1, 0.5, 4.4],
      [7.8, -1.8, -1.7, 7, 0.2, 5.7, 2.4, -1, -1.5, 1.6, 8.8, 5.1],
    ];
    const d = [
      [1.4, 2.3, 1, 0.7, 2.8, 1.2, 1.1, 2.3, 2.3, 2.1, 2.2, 4.3],
      [4.3, 4.4, 1.6, 2.6, 0.9, 4.3, 0, 2, 4.5, 0, 2.8, 1.9],
      [1.4, 1.2, 0.1, 2.7, 3.1, 3.2, 5, 3.7, 0.2, 0.1, 4.6, 3.7],
      [2.3, 2.5, 4, 4.9, 0.8, 1.8, 1.3, 0.2, 1.2, 3.7, 3.8, 3.8],
    ];
    const A = [
      [1, 0, 0, 1, 0, 0, 1, 0, 0, 0, -1, 1],
      [-1, 1, 0, 0, -1, 0, -1, -1, 0, 1, 1, 0],
      [0, -1, 1, 0, 1, 1, 0, 1, -1, -1, 0, -1],
    ];
    const alpha = [5, 1, 2, 3], gamma = [11, 12, 20, 1];
    const ratios = times(4, (i) => ({ c: c[i], alpha: alpha[i], d: d[i], gamma: gamma[i] }));
    const { status, value } = await ratioProblem({ ratios }).subjectTo(A, "=", [3, 0, 0])
      .box(0, [4, 5, 4, 9, 8, 7, 3, 6, 3, 5, 8, 7]).solve({ maxIterations: 50 });
    assertEquals(status, "optimal");
    assertAlmostEquals(value, 2.8771911, 3e-6); // SCIP's
  });

  it("solves thousands of variables that only their box limits", async () => {
    // With S = Σ x, 4000/(S + 1) + (S + 1)/1000 is least, at 4, where S = 1999.
    const ones = times(20_000, () => 1), zeros = ones.map(() => 0);
    const problem = ratioProblem().ratio(zeros, 4000, ones, 1).ratio(ones, 1, zeros, 1000).box(
      0,
      1,
    );
    const { status, value } = await problem.solve({ maxIterations: 50 });
    assertEquals(status, "optimal");
    assertAlmostEquals(value, 4, 4e-6);
  });

  it("solves tens of thousands of dense constraints", async () => {
    // The rows leave x ≤ 0.9 free. With S = Σ x, (S + 4)/S + S is least, at 5, where S = 2.
    const draw = uniform(1), ones = times(10, () => 1);
    const A = times(30_000, () => times(10, () => draw(0, 1)));
    const problem = ratioProblem().ratio(ones, 4, ones, 0).linear(ones).box(0.1, 1)
      .subjectTo(A, A.map((row) => 0.9 * row.reduce((a, b) => a + b)));
    const { status, value } = await problem.solve({ maxIterations: 50 });
    assertEquals(status, "optimal");
    assertAlmostEquals(value, 5, 5e-6);
  });

  it("stores open boxes whose size does not grow with the number of variables", async () => {
    const solver = ratioProblem(generated("wide-8-50-500-3")).solve({ maxIterations: 1 });
    assertEquals((await solver).status, "iteration_limit");
    for (const box of solver.checkpoint().boxes) assert(box.flat().length <= 4 + 12 * 8);
  });
});
