/** The LP of a composite problem: McCormick's planes for each ratio, the hull of each |r| and r², and tangents to curves. */
import { LinkedLp } from "../../lp/linked_lp.ts";
import type { Environment } from "../../lp/lp.ts";
import type { SafeLp } from "../../lp/safe_lp.ts";
import { variableAffine } from "../../model/affine.ts";
import { clamp, down, EPSILON, rangeOf, up } from "../../model/interval.ts";
import type { Region } from "../../model/region.ts";
import { termAt, termRange } from "../../model/terms.ts";
import type { Task } from "../../task.ts";
import type { LiftedBox } from "../envelope/lifted_box.ts";
import { isUnclipped, type Layout, ratioRangeIn } from "./layout.ts";
import {
  deepestTouch,
  moveTouch,
  MOVING_TANGENTS,
  type SignedCurve,
  signedCurve,
  tangentOf,
} from "./tangents.ts";

/**
 * The extras are each r, then |r| or r² for each term that has one, then the largest term. The free
 * functions are each N and D in turn. The last link is the objective, which the cutoff caps.
 */
export class Hulls {
  readonly lp: SafeLp;
  /** For each term, the extra that its weight multiplies. */
  readonly outer: number[] = [];
  readonly curves: readonly (SignedCurve | undefined)[];
  readonly #firstCurveLink: number[] = [];
  readonly #linked: LinkedLp;
  readonly #layout: Layout;
  readonly #box: LiftedBox;
  readonly #firstHullLink: number[] = [];
  readonly #firstSideLink: number;
  readonly #worst: number;
  /** The objective's extras, and their weights. */
  readonly #objective: [v: number, weight: number][];
  /** Where the moving tangents touch: each square, at an r, and each curve, at a D. */
  readonly #touches: number[][];
  readonly #curveTouches: number[][];

  constructor(layout: Layout, box: LiftedBox, region: Region, env: Environment) {
    const { terms, inObjective, worstOf, sides } = this.#layout = layout, { outer } = this;
    this.#box = box;
    let extras = terms.length;
    for (const [i, { apply }] of terms.entries()) outer.push(apply ? extras++ : i);
    const worst = this.#worst = worstOf > 0 ? extras++ : -1, firstN = extras + region.rows.length;
    const links = terms.flatMap((_, i) =>
      new Array<number[]>(4).fill([i, firstN + 2 * i + 1, firstN + 2 * i])
    );
    terms.forEach(({ apply }, i) => {
      this.#firstHullLink.push(links.length);
      for (let k = apply ? 3 + (apply === "square" ? MOVING_TANGENTS : 0) : 0; k > 0; k--) {
        links.push([i, outer[i]]);
      }
    });
    this.curves = terms.map((term) => signedCurve(term, region));
    this.curves.forEach((curve, i) => {
      this.#firstCurveLink.push(links.length);
      for (let k = curve ? MOVING_TANGENTS : 0; k > 0; k--) links.push([i, firstN + 2 * i + 1]);
    });
    this.#firstSideLink = links.length;
    for (const { first, terms } of sides) links.push(outer.slice(first, first + terms.length));
    for (let i = 0; i < worstOf; i++) links.push([outer[i], worst]);
    this.#objective = terms.slice(worstOf, inObjective).map((
      { weight = 1 },
      k,
    ) => [outer[worstOf + k], weight]);
    if (worstOf > 0) this.#objective.push([worst, 1]);
    links.push(this.#objective.map(([v]) => v));
    const affines = terms.flatMap(({ numerator, denominator }) => [numerator, denominator]);
    this.#linked = new LinkedLp(region, env, { extras, affines, links });
    this.lp = this.#linked.lp;
    this.#touches = terms.map(() => new Array(MOVING_TANGENTS).fill(0));
    this.#curveTouches = terms.map(({ least, most }) =>
      Array.from(
        { length: MOVING_TANGENTS },
        (_, k) => most * Math.max(least / most, 1e-6) ** (k / MOVING_TANGENTS),
      )
    );
  }

  /** The LP's index of term i's denominator. Its numerator comes just before. */
  indexOfD(i: number): number {
    return this.lp.firstFreeAffine + 2 * i + 1;
  }

  /** The weight that the latest LP put on the k-th side. */
  priceOf(k: number): number {
    return Math.abs(this.lp.weight[this.lp.firstLink + this.#firstSideLink + k]);
  }

  /** Brings the LP up to date with the box. */
  write(cutoff: number): void {
    const { terms, worstOf, sides } = this.#layout, linked = this.#linked, box = this.#box;
    this.lp.setBox(box);
    terms.forEach((_, i) => this.#writeTerm(i));
    let link = this.#firstSideLink;
    for (const { terms, cap } of sides) {
      linked.setLink(
        link++,
        terms.map(({ weight = 1 }) => weight),
        -Infinity,
        cap,
      );
    }
    if (worstOf > 0) {
      const ranges = terms.slice(0, worstOf).map((term, i) =>
        termRange(term, ratioRangeIn(box, i))
      );
      const [low, high] = (["low", "high"] as const).map((end) =>
        ranges.reduce((most, range) => Math.max(most, range[end]), -Infinity)
      );
      linked.setRange(this.#worst, low, high, true);
      for (const { weight = 1 } of terms.slice(0, worstOf)) {
        linked.setLink(link++, [weight, -1], -Infinity, 0);
      }
    }
    linked.setLink(link, this.#objective.map(([, weight]) => weight), -Infinity, cutoff);
  }

  /** Has square i touched at the latest LP's point. */
  touchSquare(i: number): void {
    moveTouch(this.#touches[i], this.lp.value[i]);
    this.#writeHull(i);
  }

  /** Has curve i touched near the latest LP's point. */
  touchCurve(i: number): void {
    const { value, upper } = this.lp, v = this.indexOfD(i);
    const height = Math.max(value[v], this.lp.lower[v], 1e-9 * upper[v]);
    moveTouch(
      this.#curveTouches[i],
      Math.min(deepestTouch(this.curves[i]!, height, value[i]), upper[v]),
    );
    this.#writeCurve(i);
  }

  /** A safe bound on the objective. It may stop once the bound reaches `enough`. */
  leastObjective(enough: number): Task<number> {
    const { lp } = this;
    lp.setObjective();
    lp.cost.fill(0);
    for (const [v, weight] of this.#objective) lp.cost[v] = weight;
    return lp.solve(enough);
  }

  /** A safe bound on sign · (coordinate j of the box). */
  least(j: number, sign: number): Task<number> {
    const { lp } = this, { firstD, firstR } = this.#box;
    lp.cost.fill(0);
    if (j < firstD) return lp.minimize({ affine: variableAffine(j), weight: sign });
    lp.cost[j < firstR ? this.indexOfD(j - firstD) : j - firstR] = sign;
    return lp.minimize();
  }

  /** The latest LP's value of coordinate j. */
  valueOf(j: number): number {
    const { lp } = this, { firstD, firstR } = this.#box;
    return j < firstD ? lp.x[j] : lp.value[j < firstR ? this.indexOfD(j - firstD) : j - firstR];
  }

  /** (r − r̂)(D − D̂) has one sign on the rectangle for each corner (r̂, D̂), and r·D is N. */
  #writeTerm(i: number): void {
    const term = this.#layout.terms[i],
      linked = this.#linked,
      box = this.#box,
      v = this.indexOfD(i);
    const range = ratioRangeIn(box, i), top = rangeOf(term.numerator, box);
    const L = box.lower[box.firstD + i], U = box.upper[box.firstD + i];
    linked.setRange(i, range.low, range.high, true);
    linked.setRange(v, L, U, true);
    linked.setRange(v - 1, top.low, top.high, false);
    for (let corner = 0; corner < 4; corner++) {
      const r = corner < 2 ? range.low : range.high, D = corner % 2 === 0 ? L : U;
      // These two say that N is at least r·D's lower envelope; the others, at most its upper one.
      const raisesN = corner === 0 || corner === 3;
      const holds = isUnclipped(term, range) || raisesN === (term.clipped === "high");
      linked.setLink(
        4 * i + corner,
        [D, r, -1],
        holds && !raisesN ? down(r * D) : -Infinity,
        holds && raisesN ? up(r * D) : Infinity,
      );
    }
    if (term.apply) this.#writeHull(i);
    if (this.curves[i]) this.#writeCurve(i);
  }

  #writeCurve(i: number): void {
    const curve = this.curves[i]!, { lower, upper } = this.lp, v = this.indexOfD(i);
    this.#curveTouches[i].forEach((touch, k) => {
      const { slope, floor } = tangentOf(curve, clamp(touch, lower[v], upper[v]));
      this.#linked.setLink(this.#firstCurveLink[i] + k, [curve.sign, slope], floor, Infinity);
    });
  }

  #writeHull(i: number): void {
    const { apply } = this.#layout.terms[i],
      linked = this.#linked,
      range = ratioRangeIn(this.#box, i);
    const { low: s, high: t } = range, own = termRange({ apply }, range);
    let link = this.#firstHullLink[i];
    linked.setRange(this.outer[i], own.low, own.high, true);
    // Any slope gives a line above a convex function, if the line is above it at both ends.
    const slope = apply === "square" ? s + t : t > s ? (Math.abs(t) - Math.abs(s)) / (t - s) : 0;
    const [atS, atT] = [s, t].map((r) => termAt({ apply }, r) - slope * r);
    const rounding = 4 * EPSILON * (own.high + Math.abs(slope) * Math.max(-s, t));
    linked.setLink(link++, [-slope, 1], -Infinity, Math.max(atS, atT) + rounding);
    if (apply === "abs") {
      for (const sign of [1, -1]) linked.setLink(link++, [sign, 1], 0, Infinity);
      return;
    }
    for (const touch of [s, t, ...this.#touches[i]]) {
      const at = clamp(touch, s, t);
      linked.setLink(link++, [-2 * at, 1], down(-at * at), Infinity);
    }
  }
}
