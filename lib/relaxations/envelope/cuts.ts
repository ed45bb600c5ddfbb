/** The envelope's LP: the region, with N = r·D relaxed on each ratio's rectangle of r and D. */
import { Program, type Remainder } from "../../lp/program.ts";
import type { Context } from "../../lp/table.ts";
import { down, EPSILON, up } from "../../model/interval.ts";
import type { Prepared } from "../../prepare/prepared.ts";
import type { Task } from "../../task.ts";
import { convexCurve, type Curve, leastOnCurve } from "./curves.ts";
import type { Space } from "./space.ts";

/** Each convex curve keeps this many tangents. */
const TANGENTS = 6;

/**
 * The table's extras are the ratios r, and its free forms are N and D in turn. Its links are four
 * McCormick cuts for each ratio, the budget Σ r ≤ cutoff, and the tangents.
 *
 * The safe bound does not use the cuts, only the weights that they put on N and D. With those,
 * ratio i adds a·r + b·D − μ·r·D to the Lagrangian, which is least at a corner of its rectangle.
 */
export class Cuts implements Remainder {
  readonly program: Program;
  readonly curves: (Curve | undefined)[];
  readonly #space: Space;
  readonly #budget: number;
  /** The first tangent's index in the table, for each curve. */
  readonly #firstTangent: number[] = [];
  /** For each ratio, the latest Lagrangian term at (s, L), (s, U), (t, L) and (t, U). */
  readonly #corners: Float64Array;
  #cutoff = Infinity;

  constructor({ region, ratios }: Prepared, space: Space, context: Context) {
    const p = ratios.length, firstN = p + region.rows.length;
    this.#space = space;
    this.#corners = new Float64Array(4 * p);
    this.curves = ratios.map((ratio) => convexCurve(ratio, region));
    const links: number[][] = [];
    for (let i = 0; i < 4 * p; i++) {
      links.push([i >> 2, firstN + 2 * (i >> 2) + 1, firstN + 2 * (i >> 2)]);
    }
    links.push([...ratios.keys()]);
    const firstLink = firstN + 2 * p;
    this.#budget = firstLink + 4 * p;
    this.curves.forEach((curve, i) => {
      this.#firstTangent[i] = firstLink + links.length;
      for (let k = 0; curve && k < TANGENTS; k++) links.push([i, firstN + 2 * i + 1]);
    });
    const forms = ratios.flatMap(({ numerator, denominator }) => [numerator, denominator]);
    this.program = new Program(region, context, { extras: p, forms, links }, this);
    this.program.linkCoefficient.fill(1, 12 * p, 13 * p);
  }

  /** The table's index of ratio i's denominator. Its numerator comes just before. */
  indexOfD(i: number): number {
    return this.program.firstFreeForm + 2 * i + 1;
  }

  /** Brings the LP up to date with the space. */
  write(cutoff: number): void {
    const program = this.program;
    let unit = 0, bulk = 0;
    for (let i = 0; i < this.#space.p; i++) {
      this.#writeRatio(i);
      unit += program.unit[i];
      bulk += program.bulk[i];
    }
    program.upper[this.#budget] = this.#cutoff = cutoff;
    program.unit[this.#budget] = unit;
    program.bulk[this.#budget] = bulk;
    program.setBox(this.#space);
  }

  /** Rewrites the cuts of each rectangle that has changed. */
  update(): void {
    const { lower, upper } = this.program, space = this.#space;
    for (let i = 0; i < space.p; i++) {
      const v = this.indexOfD(i), D = space.firstD + i, r = space.firstR + i;
      const same = lower[v] === space.lower[D] && upper[v] === space.upper[D] &&
        lower[i] === space.lower[r] && upper[i] === space.upper[r];
      if (!same) this.#writeRatio(i);
    }
  }

  /** Whether ratio i's denominator still varies. If not, its cuts are exact. */
  isCurved(i: number): boolean {
    const D = this.#space.firstD + i;
    return this.#space.width(D) > 4 * EPSILON * this.#space.upper[D];
  }

  /** (r − r̂)(D − D̂) has one sign on the rectangle for each corner (r̂, D̂), and r·D is N. */
  #writeRatio(i: number): void {
    const { lower, upper, unit, bulk, linkCoefficient, firstLink, forms, firstForm } = this.program;
    const space = this.#space, v = this.indexOfD(i);
    const L = lower[v] = space.lower[space.firstD + i],
      U = upper[v] = space.upper[space.firstD + i];
    const s = lower[i] = space.lower[space.firstR + i],
      t = upper[i] = space.upper[space.firstR + i];
    const size = bulk[i] = Math.max(-s, t);
    bulk[v] = U + Math.abs(forms[v - firstForm].constant);
    unit[v] = Math.max(U - L, 1e-6 * U);
    unit[i] = Math.max(t - s, 1e-6 * size) || 1;
    for (let corner = 0; corner < 4; corner++) {
      const r = corner < 2 ? s : t, D = corner % 2 === 0 ? L : U;
      const link = firstLink + 4 * i + corner, at = 12 * i + 3 * corner;
      linkCoefficient[at] = D;
      linkCoefficient[at + 1] = r;
      linkCoefficient[at + 2] = -1;
      (corner === 0 || corner === 3 ? upper : lower)[link] = r * D;
      unit[link] = D * unit[i];
      bulk[link] = size * bulk[v] + bulk[v - 1];
    }
    this.program.linkVersion++;
  }

  /** Adds curve i's tangent at D, in place of the one that is least use there. */
  addTangent(i: number, D: number): void {
    const { lower, unit, bulk, value, linkCoefficient, linkStart, firstLink } = this.program;
    const { k, low } = this.curves[i]!;
    let link = this.#firstTangent[i];
    for (let other = link + 1; other < this.#firstTangent[i] + TANGENTS; other++) {
      if (value[other] - lower[other] > value[link] - lower[link]) link = other;
    }
    linkCoefficient[linkStart[link - firstLink]] = 1;
    linkCoefficient[linkStart[link - firstLink] + 1] = low / (D * D);
    lower[link] = k + 2 * low / D;
    unit[link] = low / D;
    bulk[link] = Math.abs(lower[link]);
    this.program.linkVersion++;
  }

  /** A safe bound on Σ r. It may stop once the bound reaches `enough`. */
  leastSum(enough: number): Task<number> {
    this.program.cost.fill(0).fill(1, 0, this.#space.p);
    return this.program.solve(enough);
  }

  /** A safe bound on sign · (the table's index v). */
  least(v: number, sign: number): Task<number> {
    this.program.cost.fill(0)[v] = sign;
    return this.program.solve();
  }

  floor(ray: boolean): number {
    const { weight, cost, lower, upper } = this.program;
    const corners = this.#corners;
    const budget = weight[this.#budget];
    const lambda = budget > 0 && this.#cutoff < Infinity ? budget : 0;
    let sum = lambda > 0 ? -lambda * this.#cutoff : 0;
    let rounding = Math.abs(sum);
    for (let i = 0; i < this.#space.p; i++) {
      const v = this.indexOfD(i), mu = weight[v - 1];
      const a = lambda + (ray ? 0 : cost[i]), b = (ray ? 0 : cost[v]) - weight[v];
      const aSize = lambda + (ray ? 0 : Math.abs(cost[i]));
      let least = Infinity;
      for (let corner = 0; corner < 4; corner++) {
        const r = corner < 2 ? lower[i] : upper[i], D = corner % 2 === 0 ? lower[v] : upper[v];
        const size = Math.abs(r) * (aSize + Math.abs(mu) * D) + Math.abs(b) * D;
        corners[4 * i + corner] = (a - mu * D) * r + b * D - 3 * EPSILON * size;
        least = Math.min(least, corners[4 * i + corner]);
      }
      const curve = this.curves[i];
      if (curve && a >= 0) {
        least = Math.max(least, leastOnCurve(curve, a, b, mu, lower[v], upper[v]));
      }
      sum += least;
      rounding += Math.abs(sum);
    }
    return sum - 2 * EPSILON * rounding;
  }

  /**
   * Shrinks each rectangle to where its term in the latest Lagrangian exceeds its least by at most
   * `slack`. Along each side the term is linear, so the ends follow from the corners.
   */
  shrink(slack: number): void {
    const space = this.#space, corners = this.#corners;
    for (let i = 0; i < space.p; i++) {
      if (this.curves[i]) continue;
      const sL = corners[4 * i], sU = corners[4 * i + 1];
      const tL = corners[4 * i + 2], tU = corners[4 * i + 3];
      const limit = up(Math.min(sL, sU, tL, tU) + slack);
      this.#keep(space.firstR + i, sL - limit, tL - limit, sU - limit, tU - limit);
      this.#keep(space.firstD + i, sL - limit, sU - limit, tL - limit, tU - limit);
    }
  }

  /** Keeps the part of coordinate j where one of two lines, given by their ends, is at most 0. */
  #keep(j: number, from: number, to: number, otherFrom: number, otherTo: number): void {
    const space = this.#space;
    const low = space.lower[j], high = space.upper[j], width = (high - low) * (1 - 1e-12);
    const cut = (start: number, end: number): number => end > 0 ? 1 : start / (start - end);
    if (from > 0 && otherFrom > 0) {
      space.raise(j, down(low + width * Math.min(cut(from, to), cut(otherFrom, otherTo))));
    } else if (to > 0 && otherTo > 0) {
      space.cap(j, up(high - width * Math.min(cut(to, from), cut(otherTo, otherFrom))));
    }
  }
}
