/** All the LPs over the region itself: the first ranges, and each cut of the image. */
import { type Affine, scaled } from "../../model/affine.ts";
import type { Box, Range } from "../../model/interval.ts";
import type { Task } from "../../task.ts";
import { leastRatio } from "../dinkelbach.ts";
import type { LiftedBox } from "../envelope/lifted_box.ts";
import type { RelaxationContext } from "../relaxation.ts";
import { InnerHull } from "./inner.ts";
import type { OuterCuts } from "./outer.ts";

/** The inner hull's levels swing widely, so its point's own ratios keep this share at first, and then the best levels. */
const FIRST_SMOOTHING = 0.75, SMOOTHING = 0.5;
/** A trial that leaves this share of the possible depth has taught nothing, so the next is not smoothed. */
const UNMOVED = 0.9;
/** A cut will do once it has this share of the depth that the inner hull allows. */
const DEEP_ENOUGH = 0.3;
const MOST_LPS = 20;

export class Separation {
  /** The range of the reference denominator. */
  readonly scale: Range;
  /** Each N and D at a good point, once the ranges are known. */
  typical!: Float64Array;
  readonly #context: RelaxationContext;
  readonly #reference: number;
  readonly #functions: Affine[];
  readonly #hull: InnerHull;

  constructor(context: RelaxationContext, reference: number) {
    const { ratios, env } = this.#context = context;
    this.#reference = reference;
    this.#functions = ratios.flatMap(({ numerator, denominator }) => [numerator, denominator]);
    this.#hull = new InnerHull(this.#functions, env);
    this.scale = { low: ratios[reference].least, high: ratios[reference].most };
  }

  /** Narrows the root box by LP, and finds the first points; false if it holds no better point. */
  *findRanges(root: LiftedBox): Task<boolean> {
    const { ratios, heuristics, incumbent } = this.#context, { lp } = heuristics, { scale } = this;
    for (const [i, ratio] of ratios.entries()) {
      const offer = incumbent.x ? undefined : (x: Float64Array) => heuristics.offer(x);
      const least = yield* leastRatio(lp, ratio, offer);
      if (least === Infinity) return false;
      root.raise(root.firstR + i, least);
      this.typical = this.#hull.add(lp.x);
      if (lp.hasPoint()) yield* heuristics.explore(lp.x);
    }
    root.share(incumbent.value);
    if (incumbent.x) this.typical = this.#hull.add(Float64Array.from(incumbent.x));

    const { denominator } = ratios[this.#reference];
    scale.low = Math.max(scale.low, yield* lp.minimize({ affine: denominator, weight: 1 }));
    scale.high = Math.min(scale.high, -(yield* lp.minimize({ affine: denominator, weight: -1 })));
    const over = { denominator, least: scale.low, most: scale.high, sign: 1 };
    for (const [i, { denominator: numerator }] of ratios.entries()) {
      if (i === this.#reference || !(scale.low <= scale.high)) continue;
      root.raise(root.firstD + i, yield* leastRatio(lp, { ...over, numerator }));
      const negative = scaled(numerator, -1);
      root.cap(root.firstD + i, -(yield* leastRatio(lp, { ...over, numerator: negative })));
    }
    this.#hull.setLevels(levelsFor(root));
    return scale.low <= scale.high && !root.isEmpty();
  }

  /** Seeks a cut against the image's point `y`, if one could raise its `value` by `wanted`. Says whether it has one. */
  *separate(cuts: OuterCuts, y: Float64Array, value: number, wanted: number): Task<boolean> {
    const { ratios, region, heuristics, incumbent } = this.#context, hull = this.#hull;
    const heightOf = (i: number): number => i === this.#reference ? 1 : y[2 * i + 1];
    const heights = Float64Array.from(ratios, (_, i) => heightOf(i) / y[2 * this.#reference + 1]);
    let centre: Float64Array = heights.map((_, i) => y[2 * i] / heightOf(i)), best = -Infinity;
    for (let round = 0, former = Infinity; round < MOST_LPS; round++) {
      const depth = (yield* hull.ceiling(heights, centre)) - value;
      if (value + depth < incumbent.threshold) yield* heuristics.explore(hull.blend(region.n));
      if (!(round === 0 ? depth >= wanted : best - value < DEEP_ENOUGH * depth && depth > 0)) break;
      if (round === 0) centre = hull.ratiosOfBlend();
      const share = round === 0 ? FIRST_SMOOTHING : depth > UNMOVED * former ? 0 : SMOOTHING;
      const levels = centre.map((level, i) => share * level + (1 - share) * hull.levels[i]);
      const reached = yield* this.#cut(cuts, heights, levels);
      if (reached > best) [best, centre] = [reached, levels];
      former = depth;
    }
    return best > value;
  }

  /** Adds the cut Σ (N − ρ·D)/H ≥ b, divided by the reference denominator, and gives Σ ρ + b. */
  *#cut(cuts: OuterCuts, heights: Float64Array, levels: Float64Array): Task<number> {
    const { heuristics, incumbent } = this.#context, { lp } = heuristics;
    const weights = Float64Array.from(
      this.#functions,
      (_, k) => (k % 2 === 0 ? 1 : -levels[k >> 1]) / heights[k >> 1],
    );
    if (!weights.every(Number.isFinite)) return -Infinity;
    const terms = this.#functions.map((affine, k) => ({ affine, weight: weights[k] }));
    const least = yield* lp.minimize(...terms), j = 2 * this.#reference + 1;
    cuts.add(weights.with(j, -least), weights[j]);
    if (lp.hasPoint()) {
      const image = this.#hull.add(lp.x);
      const value = heights.reduce((sum, _, i) => sum + image[2 * i] / image[2 * i + 1], 0);
      if (value < incumbent.threshold) yield* heuristics.explore(lp.x);
    }
    return levels.reduce((sum, level) => sum + level, least);
  }
}

/** Each ratio's range, widened to its own size. Within a narrow one, no cut goes deep where the heights are wrong. */
function levelsFor(root: LiftedBox): Box {
  const [lower, upper] = [root.lower.slice(root.firstR), root.upper.slice(root.firstR)];
  for (let i = 0; i < root.p; i++) {
    const lack = Math.max(-lower[i], upper[i]) - (upper[i] - lower[i]);
    if (lack > 0) [lower[i], upper[i]] = [lower[i] - lack / 2, upper[i] + lack / 2];
  }
  return { lower, upper };
}
