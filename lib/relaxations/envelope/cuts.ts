/** The envelope's LP: the region, with N = r·D relaxed on each ratio's rectangle of r and D. */
import { Program, type Remainder } from "../../lp/program.ts";
import type { Context } from "../../lp/table.ts";
import { down, EPSILON } from "../../model/interval.ts";
import type { Prepared } from "../../prepare/prepared.ts";
import type { Task } from "../../task.ts";
import { convexCurve, type Curve } from "./curves.ts";
import { Lagrangian, type Terms } from "./lagrangian.ts";
import type { Space } from "./space.ts";

/** Each convex curve keeps this many tangents. */
const TANGENTS = 6;

/**
 * The table's extras are the ratios r, and its free forms are N and D in turn. Its links are four
 * McCormick cuts for each ratio, the budget Σ r ≤ cutoff, and the tangents.
 */
export class Cuts implements Remainder {
  readonly program: Program;
  readonly curves: (Curve | undefined)[];
  readonly lagrangian: Lagrangian;
  readonly #space: Space;
  readonly #budget: number;
  /** The first tangent's index in the table, for each curve. */
  readonly #firstTangent: number[] = [];
  readonly #terms: Terms;
  #cutoff = Infinity;

  constructor({ region, ratios }: Prepared, space: Space, context: Context) {
    const p = ratios.length, firstN = p + region.rows.length;
    this.#space = space;
    this.#terms = new Float64Array(3 * p + 1);
    this.curves = ratios.map((ratio) => convexCurve(ratio, region));
    this.lagrangian = new Lagrangian(space, this.curves);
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
    this.writeTerms(this.#terms, !ray);
    return this.lagrangian.floor(this.#terms);
  }

  /** The Lagrangian's terms for the latest weights, with or without the LP's objective. */
  writeTerms(terms: Terms, withCost: boolean): void {
    const { weight, cost } = this.program, { p } = this.#space;
    const budget = weight[this.#budget];
    const lambda = budget > 0 && this.#cutoff < Infinity ? budget : 0;
    for (let i = 0; i < p; i++) {
      const v = this.indexOfD(i);
      terms[3 * i] = lambda + (withCost ? cost[i] : 0);
      terms[3 * i + 1] = (withCost ? cost[v] : 0) - weight[v];
      terms[3 * i + 2] = weight[v - 1];
    }
    terms[3 * p] = lambda > 0 ? down(-lambda * this.#cutoff) : 0;
  }
}
