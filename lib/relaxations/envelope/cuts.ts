/** The envelope's LP: the region, with N = r·D relaxed on each ratio's rectangle of r and D. */
import { floats } from "../../arrays.ts";
import type { Environment } from "../../lp/lp.ts";
import { type Remainder, SafeLp } from "../../lp/safe_lp.ts";
import { clamp, down, EPSILON } from "../../model/interval.ts";
import type { Presolved } from "../../presolve/presolved.ts";
import type { Task } from "../../task.ts";
import { convexCurve, type Curve } from "./curves.ts";
import { Diagonals } from "./diagonals.ts";
import { Lagrangian, type Terms } from "./lagrangian.ts";
import type { LiftedBox } from "./lifted_box.ts";

/** Each convex curve keeps this many tangents. */
const TANGENTS = 6;
/** A bound may lag its LP's optimum by this share of the gap that it leaves, or of the range. */
const GAP_LEEWAY = 0.1, RANGE_LEEWAY = 0.05;

/**
 * The LP's extras are the ratios r, and its free functions are N and D in turn. Its links are four
 * McCormick cuts for each ratio, the budget Σ r ≤ cutoff, the tangents, and any diagonals' planes.
 */
export class Cuts implements Remainder {
  readonly lp: SafeLp;
  readonly curves: (Curve | undefined)[];
  readonly lagrangian: Lagrangian;
  readonly diagonals?: Diagonals;
  readonly #lifted: LiftedBox;
  readonly #budget: number;
  /** The first tangent's index in the LP, for each curve. */
  readonly #firstTangent: number[] = [];
  readonly #terms: Terms;
  #cutoff = Infinity;
  /** The LP's index that is being bounded, or −1 for Σ r; and the bound on Σ r that would do. */
  #goal = -1;
  #enough = Infinity;

  constructor({ region, ratios }: Presolved, lifted: LiftedBox, env: Environment) {
    const p = ratios.length, firstN = p + region.rows.length;
    this.#lifted = lifted;
    this.#terms = floats(3 * p + 1);
    this.curves = ratios.map((ratio) => convexCurve(ratio, region));
    this.lagrangian = new Lagrangian(lifted, this.curves);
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
    const firstDiagonal = firstLink + links.length;
    const diagonal = region.integers.length === 0 && this.curves.some((curve) => !curve);
    for (let i = 0; diagonal && i < p; i++) links.push(links[4 * i]);
    const affines = ratios.flatMap(({ numerator, denominator }) => [numerator, denominator]);
    this.lp = new SafeLp(region, env, { extras: p, affines, links }, this);
    this.lp.linkCoefficient.fill(1, 12 * p, 13 * p);
    if (diagonal) this.diagonals = new Diagonals(lifted, this.lp, firstDiagonal);
  }

  /** The LP's index of ratio i's denominator. Its numerator comes just before. */
  indexOfD(i: number): number {
    return this.lp.firstFreeAffine + 2 * i + 1;
  }

  /** Brings the LP up to date with the lifted box. */
  write(cutoff: number): void {
    const lp = this.lp;
    let unit = 0, magnitude = 0;
    for (let i = 0; i < this.#lifted.p; i++) {
      this.#writeRatio(i);
      unit += lp.unit[i];
      magnitude += lp.magnitude[i];
    }
    lp.upper[this.#budget] = this.#cutoff = cutoff;
    lp.unit[this.#budget] = unit;
    lp.magnitude[this.#budget] = magnitude;
    lp.setBox(this.#lifted);
  }

  /** Rewrites the cuts of each rectangle that has changed. */
  update(): void {
    const { lower, upper } = this.lp, lifted = this.#lifted;
    for (let i = 0; i < lifted.p; i++) {
      const v = this.indexOfD(i), D = lifted.firstD + i, r = lifted.firstR + i;
      const same = lower[v] === lifted.lower[D] && upper[v] === lifted.upper[D] &&
        lower[i] === lifted.lower[r] && upper[i] === lifted.upper[r];
      if (!same) this.#writeRatio(i);
    }
  }

  /** Whether ratio i's denominator still varies. If not, its cuts are exact. */
  isCurved(i: number): boolean {
    const D = this.#lifted.firstD + i;
    return this.#lifted.width(D) > 4 * EPSILON * this.#lifted.upper[D];
  }

  /** (r − r̂)(D − D̂) has one sign on the rectangle for each corner (r̂, D̂), and r·D is N. */
  #writeRatio(i: number): void {
    const { lower, upper, unit, magnitude, linkCoefficient, firstLink, affines, firstAffine } =
      this.lp;
    const lifted = this.#lifted, v = this.indexOfD(i);
    const L = lower[v] = lifted.lower[lifted.firstD + i],
      U = upper[v] = lifted.upper[lifted.firstD + i];
    const s = lower[i] = lifted.lower[lifted.firstR + i],
      t = upper[i] = lifted.upper[lifted.firstR + i];
    const size = magnitude[i] = Math.max(-s, t);
    magnitude[v] = U + Math.abs(affines[v - firstAffine].constant);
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
      magnitude[link] = size * magnitude[v] + magnitude[v - 1];
    }
    this.diagonals?.write(i, v);
    this.lp.linkVersion++;
  }

  /** Adds curve i's tangent at D, in place of the one that is least use there. */
  addTangent(i: number, D: number): void {
    const { lower, unit, magnitude, value, linkCoefficient, linkStart, firstLink } = this.lp;
    const { k, low } = this.curves[i]!;
    let link = this.#firstTangent[i];
    for (let other = link + 1; other < this.#firstTangent[i] + TANGENTS; other++) {
      if (value[other] - lower[other] > value[link] - lower[link]) link = other;
    }
    linkCoefficient[linkStart[link - firstLink]] = 1;
    linkCoefficient[linkStart[link - firstLink] + 1] = low / (D * D);
    lower[link] = k + 2 * low / D;
    unit[link] = low / D;
    magnitude[link] = Math.abs(lower[link]);
    this.lp.linkVersion++;
  }

  /** A safe bound on Σ r. It may stop once the bound reaches `enough`. */
  leastSum(enough: number): Task<number> {
    this.lp.cost.fill(0).fill(1, 0, this.#lifted.p);
    this.#goal = -1;
    return this.lp.solve(this.#enough = enough);
  }

  /** A safe bound on sign · (the LP's index v, plus `slope` times its index w). */
  least(v: number, sign: number, w: number, slope: number): Task<number> {
    this.lp.cost.fill(0)[w] = sign * slope;
    this.lp.cost[this.#goal = v] = sign;
    return this.lp.solve();
  }

  /** Writes, for the LP's point, each D, each N/D, and how far the LP's r falls short of that. */
  measure(heights: Float64Array, ratios: Float64Array, errors: Float64Array): void {
    const { value, lower, upper } = this.lp;
    for (let i = 0; i < this.#lifted.p; i++) {
      const v = this.indexOfD(i);
      ratios[i] = value[v - 1] / (heights[i] = clamp(value[v], lower[v], upper[v]));
      errors[i] = ratios[i] > value[i] ? ratios[i] - value[i] : 0;
    }
  }

  /**
   * A side needs no more accuracy than a share of the range that is left. Σ r needs to reach what
   * is enough, if it can; otherwise the ratios' error must stay the main cause of the gap.
   */
  leeway(): number {
    const { value, lower, upper, cost } = this.lp, goal = this.#goal, enough = this.#enough;
    if (goal >= 0) {
      return RANGE_LEEWAY *
        (cost[goal] > 0 ? upper[goal] - value[goal] : value[goal] - lower[goal]);
    }
    let sum = 0, error = 0;
    for (let i = 0; i < this.#lifted.p; i++) {
      const v = this.indexOfD(i);
      sum += value[i];
      error += Math.max(value[v - 1] / value[v] - value[i], 0);
    }
    if (sum > enough) return (1 - GAP_LEEWAY) * (sum - enough);
    const allowed = enough < Infinity ? Math.max(this.#cutoff - enough, 0) : 0;
    return GAP_LEEWAY * Math.min(enough - sum, Math.max(error, allowed)) || 0;
  }

  floor(ray: boolean): number {
    this.writeTerms(this.#terms, !ray);
    return this.lagrangian.floor(this.#terms);
  }

  /** The Lagrangian's terms for the latest weights, with or without the LP's objective. */
  writeTerms(terms: Terms, withCost: boolean): void {
    const { weight, cost } = this.lp, { p } = this.#lifted;
    const budget = weight[this.#budget];
    const lambda = budget > 0 && this.#cutoff < Infinity ? budget : 0;
    for (let i = 0; i < p; i++) {
      const v = this.indexOfD(i);
      terms[3 * i] = lambda + (withCost ? cost[i] : 0);
      terms[3 * i + 1] = (withCost ? cost[v] : 0) - weight[v];
      terms[3 * i + 2] = weight[v - 1];
    }
    terms[3 * p] = lambda > 0 ? down(-lambda * this.#cutoff) : 0;
    for (let i = 0; this.diagonals && i < p; i++) this.diagonals.addTo(terms, i, this.indexOfD(i));
  }
}
