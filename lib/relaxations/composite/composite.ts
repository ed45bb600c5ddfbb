/**
 * The envelope for problems that are more than a plain sum of ratios: absolute and squared terms, a
 * worst case, sums in constraints, and denominators that come down to zero. It divides the ranges of
 * the denominators and of the ratios, those of the sum constraints after the objective's.
 */
import { floats } from "../../arrays.ts";
import { SafeLp } from "../../lp/safe_lp.ts";
import { valueAt } from "../../model/affine.ts";
import { clamp, up } from "../../model/interval.ts";
import { cutAbove, cutBelow, EMPTY } from "../../model/propagate.ts";
import { termAt } from "../../model/terms.ts";
import { isCurved, type Quotient } from "../../presolve/presolved.ts";
import { rowsKeeping } from "../../presolve/ratio_ranges.ts";
import { best } from "../../select.ts";
import type { Task } from "../../task.ts";
import { LiftedBox } from "../envelope/lifted_box.ts";
import { placeCut } from "../envelope/omega.ts";
import { adviseIntegers, fixByReducedCost, missesRow } from "../integers.ts";
import {
  FailureBudget,
  type FocusNode,
  propagateRows,
  type Relaxation,
  type RelaxationContext,
} from "../relaxation.ts";
import { Hulls } from "./hulls.ts";
import { floorOf, fromSums, fromVariables, rootOf } from "./intervals.ts";
import { isUnclipped, Layout, ratioRangeIn } from "./layout.ts";
import { levelBound } from "./levels.ts";

/** A box is tightened again for as long as a round closes this share of its gap. */
const PROGRESS = 0.2;
const MOST_ROUNDS = 30, TANGENT_ROUNDS = 40;
/** A sum that does not bind yet has no price, so in these first rounds of tangents all its terms get them. */
const UNPRICED_ROUNDS = 3;
/** The gap says how close tangents must come, so the LP's point is tried after this many rounds of them. */
const ROUNDS_PER_OFFER = 4;
/** One round tightens the ranges of up to this many terms. */
const MOST_TIGHTENED = 20;
/** An end is not tightened once an LP's point has come within this share of the width from it. */
const NEAR_END = 0.05;
/** A denominator below this share of its range is zero, as far as an LP can tell. */
const AT_POLE = 1e-7;
/** From a pole, points are tried these shares of the way to one that is off it. */
const STEPS_OFF = [1, 1e-3, 1e-7];

export class CompositeEnvelope implements Relaxation {
  readonly root: LiftedBox;
  readonly mirrored: number[] = [];
  readonly learns: boolean;
  readonly #context: RelaxationContext;
  readonly #layout: Layout;
  readonly #box: LiftedBox;
  readonly #failures = new FailureBudget();
  /** The latest LP's point; there, each D and each ratio. */
  readonly #x: Float64Array;
  readonly #height: Float64Array;
  readonly #ratio: Float64Array;
  /** What each term's shortfall there costs the bound, and the share of it that is McCormick's. */
  readonly #error: Float64Array;
  readonly #bilinear: Float64Array;
  /** The same point, moved some of the way off the poles that it is on. */
  #between!: Float64Array;
  #hulls!: Hulls;

  constructor(context: RelaxationContext) {
    const { region } = this.#context = context, { terms } = this.#layout = new Layout(context);
    const vector = (): Float64Array => floats(terms.length);
    this.root = rootOf(this.#layout, region);
    this.learns = region.integers.length > 0;
    this.#box = new LiftedBox(region.n, terms.length);
    terms.forEach(({ sign }, i) => sign < 0 && this.mirrored.push(region.n + i));
    this.#x = floats(region.n);
    [this.#height, this.#ratio, this.#error, this.#bilinear] = [
      vector(),
      vector(),
      vector(),
      vector(),
    ];
  }

  *bound(node: FocusNode): Task<number> {
    const { incumbent, heuristics, region, tightening, env } = this.#context, box = this.#box;
    if (node.depth === 0) node.bound = Math.max(node.bound, yield* levelBound(this.#context));
    if (node.bound >= incumbent.threshold) return node.bound;
    box.lower.set(node.lower);
    box.upper.set(node.upper);
    const hulls = this.#hulls ??= new Hulls(this.#layout, box, region, env), { lp } = hulls;
    if (node.basis) lp.restore(node.basis);

    let solved = false, byVariables = region.n <= this.#layout.terms.length;
    for (let round = 0; round < MOST_ROUNDS; round++) {
      if (round > 0 && !(yield* this.#tighten(byVariables))) return Infinity;
      if (!(yield* this.#propagate())) return Infinity;
      const before = incumbent.threshold - node.bound;
      node.bound = Math.max(node.bound, floorOf(this.#layout, box));
      const own = node.bound < incumbent.threshold ? yield* this.#solve() : -Infinity;
      if (own > node.bound) node.bound = own;
      if (node.bound >= incumbent.threshold) return node.bound;
      if (lp.claim !== "optimal") break;

      solved = true;
      node.basis = lp.save();
      this.#x.set(lp.x);
      if (tightening) {
        fixByReducedCost(box, region.integers, lp.prices, up(incumbent.value - lp.bound));
      }
      if (!(yield* this.#leavePoles())) return Infinity;
      yield* heuristics.explore(this.#x);
      if (node.bound >= incumbent.threshold || heuristics.meets(node.bound)) return node.bound;
      this.#measureErrors(incumbent.threshold - node.bound);

      const gap = incumbent.threshold - node.bound, error = this.#error.reduce((a, b) => a + b);
      if (!tightening || (gap < Infinity ? !(error > gap / 100) : round > 0)) break;
      if (round === 0 || gap < (1 - PROGRESS) * before) continue;
      if (!byVariables) break;
      byVariables = false;
    }
    if (yield* missesRow(this.#context, box)) return Infinity;
    this.#advise(node, solved);
    return node.bound;
  }

  *#propagate(): Task<boolean> {
    const { region, tightening, env } = this.#context, box = this.#box;
    if (region.integers.length > 0 && (yield* propagateRows(this.#context, box)) === EMPTY) {
      return false;
    }
    return (yield* fromVariables(this.#layout, box, env.counter)) &&
      fromSums(this.#layout, box, tightening ? this.#cutoff() : Infinity);
  }

  /** It has a margin, so that no LP is all but infeasible at the incumbent itself. */
  #cutoff(): number {
    const { value, threshold } = this.#context.incumbent;
    return value < Infinity ? value + (value - threshold) / 100 : Infinity;
  }

  /** Minimises the objective, adding tangents for as long as squares and curves lie well off the LP's point. */
  *#solve(): Task<number> {
    const { incumbent, heuristics } = this.#context, hulls = this.#hulls, { lp } = hulls;
    hulls.write(this.#cutoff());
    let bound = -Infinity;
    for (let round = 1;; round++) {
      bound = Math.max(bound, yield* hulls.leastObjective(incumbent.threshold));
      if (bound >= incumbent.threshold || lp.claim !== "optimal" || round === TANGENT_ROUNDS) {
        return bound;
      }
      if (round % ROUNDS_PER_OFFER === 0) yield* heuristics.offer(lp.x);
      const gap = Math.min(incumbent.threshold - bound, Math.abs(bound));
      const negligible = Math.max(gap / 20, incumbent.gapAt(bound) / 10) /
        this.#layout.terms.length;
      if (!this.#addTangents(negligible, round <= UNPRICED_ROUNDS)) return bound;
    }
  }

  /** Touches what costs the bound more than is `negligible`, and with `unpriced` any shortfall in a sum. Says whether there was any. */
  #addTangents(negligible: number, unpriced: boolean): boolean {
    const { terms, inObjective, sides } = this.#layout, hulls = this.#hulls, { value } = hulls.lp;
    let added = false;
    const touch = (term: Quotient, i: number, price: number): void => {
      const { apply, weight = 1 } = term,
        r = value[i],
        v = hulls.indexOfD(i),
        curve = hulls.curves[i];
      const matters = (short: number): boolean =>
        price * short > negligible ||
        (unpriced && i >= inObjective && short > 1e-10 * Math.abs(termAt(term, r)));
      if (apply === "square" && weight > 0 && matters(weight * (r * r - value[hulls.outer[i]]))) {
        hulls.touchSquare(i);
        added = true;
      }
      const ratio = value[v - 1] / value[v];
      if (curve && curve.sign * (ratio - r) > 0 && matters(termAt(term, ratio) - termAt(term, r))) {
        hulls.touchCurve(i);
        added = true;
      }
    };
    for (let i = 0; i < inObjective; i++) touch(terms[i], i, 1);
    sides.forEach(({ first, terms }, k) =>
      terms.forEach((term, place) => touch(term, first + place, hulls.priceOf(k)))
    );
    return added;
  }

  /** Shrinks ranges by LP to what a better point can reach: the variables', or the worst terms'. False if nothing is left. */
  *#tighten(byVariables: boolean): Task<boolean> {
    const box = this.#box, hulls = this.#hulls, { region } = this.#context, error = this.#error;
    const worst = best(
      [...error.keys()].filter((i) => error[i] > 0),
      MOST_TIGHTENED,
      (i) => error[i],
    );
    const coordinates = byVariables
      ? [...region.lower.keys()]
      : worst.flatMap((i) => [box.firstD + i, box.firstR + i]);
    let waiting = coordinates.flatMap((j) => [{ j, sign: 1 }, { j, sign: -1 }]);
    hulls.write(this.#cutoff());
    while (waiting.length > 0) {
      const { j, sign } = waiting.shift()!;
      if (!(box.width(j) > 0)) continue;
      const least = yield* hulls.least(j, sign);
      if (least === Infinity) return false;
      if (j < region.n) (sign > 0 ? cutBelow : cutAbove)(box, region.isInteger, j, sign * least);
      else if (sign > 0) box.raise(j, least);
      else box.cap(j, -least);
      if (box.width(j) < 0) return false;
      if (hulls.lp.claim !== "optimal") continue;
      waiting = waiting.filter(({ j, sign }) =>
        sign * (hulls.valueOf(j) - (sign > 0 ? box.lower : box.upper)[j]) > NEAR_END * box.width(j)
      );
    }
    return true;
  }

  /**
   * At 0/0 the planes allow any r. So for a denominator that is zero at the LP's point, this seeks a
   * point off the pole whose ratios are within their ranges. False if it is proved that there is none.
   */
  *#leavePoles(): Task<boolean> {
    const { region, heuristics, env } = this.#context,
      { terms } = this.#layout,
      box = this.#box,
      x = this.#x;
    const { value } = this.#hulls.lp, poles: number[] = [];
    terms.forEach(({ least, most }, i) => {
      const v = this.#hulls.indexOfD(i), D = box.firstD + i;
      this.#height[i] = clamp(value[v], box.lower[D], box.upper[D]);
      this.#ratio[i] = value[v - 1] / this.#height[i];
      if (least === 0 && this.#height[i] <= AT_POLE * most) poles.push(i);
    });
    this.#between = x;
    if (poles.length === 0) return true;

    const kept = terms.flatMap((term, i) => {
      const { low, high } = ratioRangeIn(box, i), spare = 1e-12 * Math.max(-low, high);
      const range = { low: low - spare, high: high + spare };
      if (!isUnclipped(term, { low, high })) {
        range[term.clipped!] = term.clipped === "low" ? -Infinity : Infinity;
      }
      return isCurved(term) ? rowsKeeping(term, range) : [];
    });
    const lp = new SafeLp({ ...region, rows: [...region.rows, ...kept] }, env),
      away = floats(region.n);
    lp.setBox(box);
    for (const i of poles) {
      if (yield* lp.provesNonNegative({ affine: terms[i].denominator, weight: -1 })) return false;
      for (let j = 0; j < region.n; j++) away[j] += (lp.hasPoint() ? lp.x[j] : x[j]) / poles.length;
    }
    for (const share of STEPS_OFF) {
      const point = x.map((at, j) => at + share * (away[j] - at));
      yield* heuristics.offer(point);
      for (const i of poles) {
        this.#ratio[i] = valueAt(terms[i].numerator, point) / valueAt(terms[i].denominator, point);
      }
    }
    // Where the way off a pole changes an integer, that integer is what to divide.
    this.#between = x.map((at, j) => at + clamp(away[j] - at, -1, 1) / 2);
    return true;
  }

  /** In a sum constraint that the point breaks, shortfalls count by its price, and never for nothing. */
  #measureErrors(gap: number): void {
    const { terms, inObjective, worstOf, sides } = this.#layout,
      hulls = this.#hulls,
      { value } = hulls.lp;
    const error = this.#error.fill(0), ratio = this.#ratio;
    const relaxed = ({ weight = 1 }: Quotient, i: number): number => weight * value[hulls.outer[i]];
    terms.forEach((term, i) => {
      const { low, high } = ratioRangeIn(this.#box, i);
      if (!Number.isFinite(ratio[i])) ratio[i] = value[i] - low < high - value[i] ? high : low;
      if (term.clipped) ratio[i] = clamp(ratio[i], term.range!.low, term.range!.high);
      const atR = termAt(term, value[i]), bilinear = Math.abs(termAt(term, ratio[i]) - atR);
      this.#bilinear[i] = bilinear / (bilinear + Math.abs(atR - relaxed(term, i))) || 0;
    });
    const largest = terms.slice(0, worstOf).reduce(
      (most, term, i) => Math.max(most, relaxed(term, i)),
      -Infinity,
    );
    for (let i = 0; i < inObjective; i++) {
      error[i] = Math.max(
        termAt(terms[i], ratio[i]) - (i < worstOf ? largest : relaxed(terms[i], i)),
        0,
      );
    }
    const own = error.reduce((a, b) => a + b);
    const least = gap < Infinity ? Math.max(gap - own, gap / 4) : own || Infinity;
    sides.forEach(({ first, terms, cap }, k) => {
      const values = terms.map((term, place) => termAt(term, ratio[first + place]));
      const miss = values.reduce((a, b) => a + b, -cap),
        size = values.reduce((a, b) => a + Math.abs(b), Math.abs(cap));
      if (!(miss > 1e-13 * size)) return;
      const price = Math.max(hulls.priceOf(k), least < Infinity ? least / miss : 1 / size);
      terms.forEach((term, place) => {
        const i = first + place;
        error[i] = Math.max(error[i], price * Math.min(values[place] - relaxed(term, i), miss));
      });
    });
  }

  /** Stores the ranges, and weighs each by its term's error. */
  #advise(node: FocusNode, solved: boolean): void {
    const { region, incumbent } = this.#context, box = this.#box, { terms } = this.#layout;
    const { lower, upper, omega, weights } = node;
    lower.set(box.lower);
    upper.set(box.upper);
    lower.forEach((low, j) => omega[j] = (low + upper[j]) / 2);
    const gap = incumbent.threshold - node.bound, total = this.#error.reduce((a, b) => a + b);
    const score =
      Math.min(Math.max((gap - total) / 2, gap / 20), Math.max(total, Math.abs(node.bound))) || 1;
    const fractional = solved && adviseIntegers(node, region, this.#between, score);
    if (fractional || (solved && total > (gap < Infinity ? gap / 1000 : 0))) {
      this.#failures.succeed();
      terms.forEach(({ apply }, i) => {
        const D = box.firstD + i, r = box.firstR + i, error = this.#error[i];
        if (error === 0) return;
        if (this.#height[i] <= AT_POLE * upper[D]) {
          weights[r] = error / (upper[r] - lower[r]) || 0;
          return;
        }
        weights[D] = error * this.#bilinear[i] * placeCut(node, D, this.#height[i], lower[D] > 0);
        weights[r] = error * placeCut(node, r, this.#ratio[i], false);
        // On each side of zero, |r| is linear.
        const isKink = apply === "abs" && this.#bilinear[i] < 0.5 && lower[r] < 0 && upper[r] > 0;
        if (isKink) [omega[r], weights[r]] = [0, error / 2 / Math.min(-lower[r], upper[r])];
      });
    } else if (this.#failures.fail()) {
      // The LP has not shown where the gap comes from, so the ranges that have shrunk least are halved.
      for (let j = box.firstD; j < lower.length; j++) weights[j] = 1 / this.root.width(j) || 0;
      for (const j of region.integers) weights[j] = Number.MAX_SAFE_INTEGER;
    }
  }
}
