import { assert, assertAlmostEquals, assertEquals } from "@std/assert";
import { describe, it } from "@std/testing/bdd";
import { firstExample, secondExample } from "../../examples/paper_problems.ts";
import { bisection } from "../../mod.ts";

const assertNear = (x, expected) => expected.forEach((at, j) => assertAlmostEquals(x[j], at, 1e-9));

describe("the paper's method", () => {
  it("solves example 1 in 25 to 30 iterations, as the paper does in 29", async () => {
    const solution = await firstExample().solve({ relaxation: "shen-li", absoluteGap: 1e-9 });
    assertEquals(solution.status, "optimal");
    assertAlmostEquals(solution.value, 4.0907029, 5e-8);
    assertNear(solution.x, [10 / 9, 0, 0]);
    assert(solution.iterations >= 25 && solution.iterations <= 30, `${solution.iterations}`);
  });

  it("solves example 2 in the paper's 32 iterations, give or take one", async () => {
    const solution = await secondExample().solve({ relaxation: "shen-li", absoluteGap: 1e-6 });
    assertEquals(solution.status, "optimal");
    assertAlmostEquals(solution.value, -1.9, 1e-12);
    assertNear(solution.x, [0, 10 / 3, 0]);
    assertAlmostEquals(solution.iterations, 32, 1);
  });

  it("takes more than twice as many with bisection in place of ω-division", async () => {
    const options = { relaxation: "shen-li", absoluteGap: 1e-6, plugins: [bisection()] };
    const { status, iterations } = await secondExample().solve(options);
    assertEquals(status, "optimal");
    assert(iterations > 64, `${iterations}`);
  });

  it("bounds the root by the sum of the ratios' own optima, and cuts at their centroid", async () => {
    // By the vertices, the four ratios of example 2 are at most 1, −53/55, −0.85 and −1.
    const steps = [];
    for await (const step of secondExample().solve({ relaxation: "shen-li", maxIterations: 2 })) {
      steps.push(step);
    }
    assertAlmostEquals(steps[0].bound, 1 - 53 / 55 - 0.85 - 1, 1e-9);
    const { node, split } = steps[1];
    assertEquals(node.weights, [1, 1, 1]);
    assertEquals(split.at, node.omega[split.index]);
  });
});

describe("the default method", () => {
  it("reaches the paper's optima in fewer than five iterations", async () => {
    for (const [problem, optimum] of [[firstExample(), 4.0907029], [secondExample(), -1.9]]) {
      const { status, value, iterations } = await problem.solve();
      assertEquals(status, "optimal");
      assertAlmostEquals(value, optimum, 5e-8);
      assert(iterations < 5, `${iterations}`);
    }
  });
});
