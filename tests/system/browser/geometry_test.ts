import { assert, assertEquals } from "@std/assert";
import { describe, it } from "@std/testing/bdd";
import { Plane } from "../../../examples/playground/geometry.ts";
import { parseProblem } from "../../../lib/text/mod.ts";
import { ratioProblem } from "../../../mod.ts";

const BOX = "\nbounds\n1 <= x <= 9\n1 <= y <= 9\n";
const slope = ([x, y]) => x / y;

/** Each model is best along the line x = 2y, so its tightened root is a wedge around that line. */
async function assertWedge(problem) {
  const options = { relaxation: "envelope", absoluteGap: 1e-9, maxIterations: 2 };
  const steps = await Array.fromAsync(problem.solve(options));
  const { node: { lower, upper }, split } = steps.find(({ split }) => split);
  const halves = Plane.of(problem.toJSON()).halves({ lower, upper, ...split });
  assertEquals(halves.map((half) => half.length >= 3), [true, true]);
  const slopes = halves.flat().map(slope);
  const [least, most] = [Math.min(...slopes), Math.max(...slopes)];
  assert(1 < least && least < 2 && 2 < most && most < 4, `${least} to ${most}`);
}

describe("the playground's map of the envelope's first box", () => {
  for (
    const model of [
      "min x / y + 4 y / x",
      "max - x / y - 4 y / x",
      "min (x / y)^2 + 16 (y / x)^2",
      "max - (x / y)^2 - 16 (y / x)^2",
      "min (x / y)^2 + 16 (y / x)^2 st x / y + y / x + 0.1 x <= 5",
    ]
  ) {
    it(`is a wedge around the optima of ${model}`, () => assertWedge(parseProblem(model + BOX)));
  }

  it("is that wedge too when a plain sum has weights", async () => {
    const ratios = [
      { c: [1, 0], alpha: 0, d: [0, 1], gamma: 0, weight: 3 },
      { c: [0, 1], alpha: 0, d: [1, 0], gamma: 0, weight: 12 },
    ];
    await assertWedge(ratioProblem({ ratios, lower: 1, upper: 9 }));
  });
});
