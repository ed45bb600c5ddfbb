/**
 * The relaxation for squared ratios in few variables, as in triangulation. It expands the objective
 * about the best point, and usually proves that point optimal at the root.
 *
 * With δ the offset from an anchor, u = (c − r₀d)·δ/D₀ and v = d·δ/D₀, the change in a ratio is
 * Δ = u/(1 + v) = u − uv + Δv². A term is at least its value at the anchor + aΔ + qΔ². At a point
 * better than the incumbent no residual is large, so Δ has a narrow range however wide the box is.
 * That leaves a quadratic in δ below the objective, and if it is convex, its minimum is the bound.
 */
import { floats } from "../arrays.ts";
import { factorise } from "../lp/cholesky.ts";
import { addTo, valueAt } from "../model/affine.ts";
import {
  type Box,
  clamp,
  down,
  EPSILON,
  quotientRange,
  rangeOf,
  sizeOn,
  up,
} from "../model/interval.ts";
import { EMPTY } from "../model/propagate.ts";
import { Sum } from "../model/sum.ts";
import { capsWithin, ratiosBelow, termAt, termRange, termSlope } from "../model/terms.ts";
import type { Presolved } from "../presolve/presolved.ts";
import type { Task } from "../task.ts";
import { Quadratic } from "./expansion/quadratic.ts";
import { missesRow } from "./integers.ts";
import {
  type FocusNode,
  propagateRows,
  type Relaxation,
  type RelaxationContext,
  type RelaxationKind,
} from "./relaxation.ts";

/** Beyond this many variables, its boxes are too many. */
const MOST_VARIABLES = 16;
/** ω lies this share of the way from the box's centre away from the anchor: a cut through an optimum doubles the work. */
const AWAY = 0.2;

export const SQUARES: RelaxationKind = {
  name: "squares",
  refusal({ region, ratios, composite }: Presolved): string | undefined {
    const isSum = composite?.worstOf === 0 && composite.sums.length === 0 &&
      ratios.every(({ least }) => least > 0);
    const suits = isSum && region.n <= MOST_VARIABLES &&
      ratios.every(({ apply }) => apply !== "abs");
    return suits
      ? undefined
      : `takes sums with squared terms and no absolute ones, in up to ${MOST_VARIABLES} variables`;
  },
  // It knows the rows only by what they say of the box.
  promise: ({ region, ratios }) => ratios.length >= region.n && region.rows.length === 0 ? 2 : 0.5,
  create: (context) => new Squares(context),
};

class Squares implements Relaxation {
  readonly root: Box;
  readonly #context: RelaxationContext;
  readonly #anchor: Float64Array;
  /** The quadratic is constant + linear·δ + δᵀ·square·δ. */
  #constant = 0;
  readonly #linear: Float64Array;
  readonly #square: Float64Array;
  /** For each row of `square`, its entries' rounding times the reach of their variables. */
  readonly #spread: Float64Array;
  /** How much of what the quadratic leaves out is due to each variable. */
  readonly #remainder: Float64Array;

  constructor(context: RelaxationContext) {
    const { region, region: { n } } = this.#context = context;
    const vector = (): Float64Array => floats(n);
    this.root = region;
    [this.#anchor, this.#linear, this.#spread, this.#remainder] = [
      vector(),
      vector(),
      vector(),
      vector(),
    ];
    this.#square = floats(n * n);
  }

  *bound(node: FocusNode): Task<number> {
    const { incumbent, heuristics, region, env } = this.#context,
      { lower, upper, omega, weights } = node;
    if (
      (yield* propagateRows(this.#context, node)) === EMPTY ||
      (yield* missesRow(this.#context, node))
    ) return Infinity;
    const centre = lower.map((low, j) => (low + upper[j]) / 2), anchor = this.#anchor;
    yield* heuristics.explore(centre.map((at, j) => region.isInteger[j] ? Math.floor(at) : at));
    anchor.set(incumbent.x ?? centre);
    anchor.forEach((at, j) => anchor[j] = clamp(at, lower[j], upper[j]));

    const floor = yield* this.#expand(node);
    if (env.counter.spend(region.n ** 3 + 500)) yield;
    const bound = Math.max(floor, floor < Infinity ? this.#leastOn(node) || -Infinity : floor);
    if (bound >= incumbent.threshold || heuristics.meets(bound)) return bound;
    for (let j = 0; j < region.n; j++) {
      omega[j] = centre[j] - AWAY * (anchor[j] - centre[j]);
      weights[j] = this.#remainder[j] / (upper[j] - lower[j]) + 1e-100 / region.unit[j];
    }
    return bound;
  }

  /** Works out the quadratic, and gives the bound of the terms' ranges; ∞ if no point is better than the incumbent. */
  *#expand(box: Box): Task<number> {
    const { ratios, region: { n }, incumbent, env } = this.#context;
    const anchor = this.#anchor, linear = this.#linear.fill(0), square = this.#square.fill(0);
    const reach = anchor.map((at, j) => up(Math.max(at - box.lower[j], box.upper[j] - at)));
    const heights = ratios.map(({ denominator, least, most }) => {
      const { low, high } = rangeOf(denominator, box);
      return { low: Math.max(low, least), high: Math.min(high, most) };
    });
    if (heights.some(({ low, high }) => low > high)) return Infinity;
    const ranges = ratios.map(({ numerator }, i) =>
      quotientRange(rangeOf(numerator, box), heights[i].low, heights[i].high)
    );
    const leasts = ratios.map((term, i) => termRange(term, ranges[i]).low);
    const caps = incumbent.value < Infinity ? capsWithin(leasts, incumbent.value) : [];
    const g = floats(n), e = floats(n), sum = new Sum();
    const rounding = (n + 8) * EPSILON, sumRounding = (ratios.length + 4 * n + 16) * EPSILON;
    this.#spread.fill(0);
    this.#remainder.fill(0);
    for (const [i, term] of ratios.entries()) {
      const { numerator, denominator, apply, weight = 1 } = term,
        allowed = ratiosBelow(term, caps[i] ?? Infinity);
      const low = Math.max(ranges[i].low, allowed.low),
        high = Math.min(ranges[i].high, allowed.high);
      if (low > high) return Infinity;
      const D = valueAt(denominator, anchor),
        r = valueAt(numerator, anchor) / D,
        { low: L, high: U } = heights[i];
      addTo(g.fill(0), 1 / D, numerator);
      addTo(e.fill(0), 1 / D, denominator);
      // The rounding of r, g and e amounts to a change of N and D by at most errorN and errorD.
      const errorD = 3 * rounding * sizeOn(denominator, box);
      const errorN = 3 * rounding * sizeOn(numerator, box) + Math.abs(r) * errorD;
      if (!(D > 0 && L > 2 * errorD)) {
        sum.add(leasts[i]);
        for (let j = 0; j < n; j++) {
          this.#remainder[j] += Math.abs(termAt(term, high - low) * e[j] * D * reach[j]) / U;
        }
        continue;
      }
      const swing = Math.max(high - r, r - low), error = 2 * (errorN + swing * errorD) / L;
      const a = termSlope(term, r), q = apply ? weight : 0;
      const onU = q * (q > 0 ? D / (U + errorD) : D / (L - errorD)) ** 2;
      const onV = Math.min(a * (low - r - error), a * (high - r + error));
      let u = 0, v = 0;
      for (let j = 0; j < n; j++) {
        u += Math.abs(g[j] -= r * e[j]) * reach[j];
        v += Math.abs(e[j]) * reach[j];
      }
      sum.add(termAt(term, r));
      sum.add(
        -error * (Math.abs(a) + Math.abs(q) * (2 * swing + error)) - sumRounding * Math.abs(a) * u,
      );
      for (let j = 0; j < n; j++) {
        const ofU = Math.abs(g[j]), ofV = Math.abs(e[j]);
        linear[j] += a * g[j];
        for (let l = 0; l < n; l++) {
          square[j * n + l] += onU * g[j] * g[l] + onV * e[j] * e[l] -
            a / 2 * (g[j] * e[l] + e[j] * g[l]);
        }
        this.#spread[j] += sumRounding *
          (Math.abs(onU) * ofU * u + Math.abs(onV) * ofV * v + Math.abs(a) * (ofU * v + ofV * u));
        this.#remainder[j] +=
          (Math.abs(q) * ofU * u + Math.abs(a) * (ofU * v + ofV * u) + Math.abs(onV) * ofV * v +
            1e-9 * Math.abs(a) * ofU) * reach[j];
      }
      if (env.counter.spend(6 * n * n + 40 * n + 300)) yield;
    }
    // An error of up to Eⱼₗ in each entry is at most Σⱼ δⱼ² Σₗ Eⱼₗ·reachₗ/reachⱼ, so the diagonal bears it.
    for (let j = 0; j < n; j++) if (reach[j] > 0) square[j * n + j] -= this.#spread[j] / reach[j];
    this.#constant = sum.total - 4 * EPSILON * sum.size;
    return leasts.reduce((total, least) => down(total + least), 0);
  }

  /** A safe bound on the quadratic over the box: by its tangent plane at the anchor if it is convex, or as the expansion does. */
  #leastOn({ lower, upper }: Box): number {
    const anchor = this.#anchor, linear = this.#linear, square = this.#square, n = anchor.length;
    const isFree = (j: number): boolean => lower[j] < upper[j];
    const factor = square.map((entry, k) => {
      const j = Math.floor(k / n), l = k % n;
      // A factorisation that succeeds with this much less on the diagonal proves convexity.
      return isFree(j) && isFree(l)
        ? entry * (j === l ? 1 - 4 * n * (n + 2) * EPSILON : 1)
        : +(j === l);
    });
    let bound = -Infinity;
    if (factorise(factor, n)) {
      const plane = linear.reduce(
        (sum, slope, j) =>
          sum + Math.min(slope * (lower[j] - anchor[j]), slope * (upper[j] - anchor[j])),
        0,
      );
      bound = plane * (1 + (n + 4) * EPSILON);
      if (this.#constant + bound >= this.#context.incumbent.threshold) {
        return down(this.#constant + bound);
      }
    }

    // On the cube −1 ≤ t ≤ 1, δ = middle + half · t.
    const half = lower.map((low, j) =>
      up((upper[j] - low) / 2) + EPSILON * Math.abs(anchor[j] - low)
    );
    const middle = lower.map((low, j) => ((low - anchor[j]) + (upper[j] - anchor[j])) / 2);
    const slopes = floats(n),
      scaled = square.map((entry, k) => entry * half[Math.floor(k / n)] * half[k % n]);
    let value = 0, size = 0;
    for (let j = 0; j < n; j++) {
      let pull = 0, pullSize = 0;
      for (let l = 0; l < n; l++) {
        pull += square[j * n + l] * middle[l];
        pullSize += Math.abs(square[j * n + l]) * (Math.abs(middle[l]) + half[l]);
      }
      value += (linear[j] + pull) * middle[j];
      slopes[j] = (linear[j] + 2 * pull) * half[j];
      size += (Math.abs(linear[j]) + pullSize) * (Math.abs(middle[j]) + half[j]);
    }
    const onCube = value + new Quadratic(n, scaled).floor(slopes) - 4 * (n + 4) * EPSILON * size;
    return down(this.#constant + Math.max(bound, onCube));
  }
}
