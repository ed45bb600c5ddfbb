import { assert, assertAlmostEquals, assertEquals } from "@std/assert";
import { describe, it } from "@std/testing/bdd";
import { times } from "../../examples/families.ts";
import { affineOf } from "../../lib/model/affine.ts";
import { Anchoring } from "../../lib/relaxations/expansion/anchoring.ts";
import { Underestimate } from "../../lib/relaxations/expansion/underestimate.ts";
import { WorkCounter } from "../../lib/task.ts";
import { compare, exactValue } from "../support/exact.ts";
import { dice, dot } from "../support/random_problems.ts";

/** The quadratic of these ratios on the box, as a function of x. */
function quadraticOf(ratios, lower, upper, towards) {
  const k = lower.length;
  const model = new Underestimate(
    ratios.map(({ c, alpha, d, gamma }) => ({
      numerator: affineOf(c, alpha),
      denominator: affineOf(d, gamma),
      least: 1e-9,
      most: 1e9,
    })),
    {
      kept: Int32Array.from(lower.keys()),
      table: Float64Array.from(ratios.flatMap((r) => [...r.c, r.alpha, 0, ...r.d, r.gamma, 0])),
    },
  );
  Array.from(model.expand({ lower, upper }, new WorkCounter(), towards));
  return (x) => {
    const t = x.map((value, j) => (value - model.centre[j]) / model.half[j]);
    const row = (a) => dot(t, model.square.subarray(a * k));
    return model.constant + dot(t, model.linear) + dot(t, times(k, row));
  };
}

describe("the expansion's quadratic", () => {
  it("lies below the exact objective at corners, inside and at the anchor, wherever that is", () => {
    for (let seed = 1; seed <= 300; seed++) {
      const { draw, int, pick } = dice(seed), k = int(1, 5), width = pick([1, 0.1, 1e-6]);
      const ratios = times(int(1, 9), () => {
        const d = times(k, () => draw(-1, 1));
        const gamma = dot(d, d.map(Math.sign)) + pick([1e-3, 0.1, 1, 20]);
        return { c: times(k, () => draw(-1, 1)), alpha: draw(-2, 2), d, gamma };
      });
      const lower = times(k, () => draw(-1, 0)), upper = lower.map((low) => low + width);
      const point = () => lower.map((low, j) => pick([low, upper[j], low + width * draw(0, 0.9)]));
      const anchor = point();
      for (const towards of [undefined, anchor]) {
        const quadratic = quadraticOf(ratios, lower, upper, towards);
        for (const x of [anchor, ...times(12, point)]) {
          assert(compare(exactValue({ ratios }, x), quadratic(x)) >= 0, `seed ${seed} at ${x}`);
        }
      }
    }
  });

  it("is the best parabola under 1/x that touches it at the nearest point to the target", () => {
    // On [1, 3], that of 1/x at 1 is 1 − (x − 1) + (x − 1)²/3, which meets it again at 3.
    const quadratic = quadraticOf([{ c: [0], alpha: 1, d: [1], gamma: 0 }], [1], [3], [-5]);
    for (const [x, value] of [[1, 1], [2, 1 / 3], [3, 1 / 3]]) {
      assertAlmostEquals(quadratic([x]), value, 1e-12);
    }
  });
});

describe("anchoring at the incumbent", () => {
  const triesIn = (boxes, anchoring, won) =>
    times(boxes, () => anchoring.isDue() && (anchoring.record(won), true)).filter(Boolean).length;

  it("is tried on every box while it wins", () =>
    assertEquals(triesIn(100, new Anchoring(), true), 100));

  it("is tried on few boxes while it loses, and comes back once it wins", () => {
    const anchoring = new Anchoring();
    assert(triesIn(1000, anchoring, false) < 50);
    assert(triesIn(1000, anchoring, true) > 900);
  });
});
