import { assert, assertAlmostEquals } from "@std/assert";
import { describe, it } from "@std/testing/bdd";
import { Lagrangian } from "../../lib/relaxations/envelope/lagrangian.ts";
import { LiftedBox } from "../../lib/relaxations/envelope/lifted_box.ts";

/** The upper end that r in [−0.4, 3] keeps under the proof weight · (r − 0.4) ≤ 0. */
function upperEndUnder(weight) {
  const lifted = new LiftedBox(0, 1), lagrangian = new Lagrangian(lifted, [undefined]);
  lifted.lower.set([1, -0.4]);
  lifted.upper.set([2, 3]);
  lagrangian.shrink(-lagrangian.floor(Float64Array.of(weight, 0, 0, -0.4 * weight)));
  return lifted.upper[1];
}

describe("a proof about the ratios", () => {
  it("shrinks a range to what it allows, whatever its scale", () => {
    for (const weight of [1e-100, 1, 1e100]) assertAlmostEquals(upperEndUnder(weight), 0.4, 1e-13);
  });

  it("cuts off no more than that where its weights underflow", () => {
    for (const weight of [5e-324, 1e-323, 1e-320, 1e-310]) {
      assert(upperEndUnder(weight) >= 0.4, `${weight} leaves ${upperEndUnder(weight)}`);
    }
  });
});
