import { copyOf, floats, ints } from "../arrays.ts";
import { type Affine, sizeAt } from "../model/affine.ts";
import { type Box, clamp } from "../model/interval.ts";
import type { Region } from "../model/region.ts";
import type { Task, WorkCounter } from "../task.ts";
import type { Combination } from "./combination.ts";

/** An affine function, and the factor that it has in an objective. */
export interface Term {
  readonly affine: Affine;
  readonly weight: number;
}

/** What a relaxation adds to the region's LP. */
export interface Extension {
  /** How many columns it has beside the variables. */
  extras: number;
  /** Functions that its links and costs refer to. */
  affines: readonly Affine[];
  /** For each link, the extras and functions that it combines, as indices of the LP. */
  links: readonly (readonly number[])[];
}

/** An index's tolerance is this share of its unit, plus the rounding of a number of its size. */
export const FEASIBILITY = 1e-11;
export const ROUNDING = 4e-15;

/** The functions' units are worked out afresh once a variable's reach has changed by this factor. */
const RESCALING = 1e3;

/** For each region, its rows' units and magnitudes. */
const rowScales = new WeakMap<Region, Float64Array[]>();

/**
 * A linear program, and the place where an engine leaves its answer.
 *
 * Beside the variables x it has *indices*, in this order: extra columns; functions of x, first the
 * region's rows and then the extension's; and links, which are rows over extras and functions. A cut on
 * a ratio is thus three numbers, however many variables there are.
 */
export class Lp {
  readonly region: Region;
  readonly affines: Affine[];
  readonly firstAffine: number;
  /** The first function that is not a row of the region. */
  readonly firstFreeAffine: number;
  readonly firstLink: number;
  readonly size: number;

  /** The range of x. It may have more coordinates than x; they are ignored. */
  box: Box;
  /** Counts the changes of the box, and of the links' coefficients. */
  boxVersion: number = 0;
  linkVersion: number = 0;
  /** For each function that has been replaced, the `linkVersion` that this gave. */
  readonly replaced: Map<number, number> = new Map();
  readonly xCost: Float64Array;

  readonly lower: Float64Array;
  readonly upper: Float64Array;
  /** Links have no cost. */
  readonly cost: Float64Array;
  /** How far each index typically moves. */
  readonly unit: Float64Array;
  /** The magnitude of the numbers that make each index, for its rounding. */
  readonly magnitude: Float64Array;

  /** Link k has the entries from `linkStart[k]` up to `linkStart[k + 1]`. */
  readonly linkStart: Int32Array;
  readonly linkIndex: Int32Array;
  readonly linkCoefficient: Float64Array;

  /** The engine's point. */
  readonly x: Float64Array;
  readonly value: Float64Array;
  /** The weight of each function and link in the Lagrangian, or in the proof of infeasibility. */
  readonly weight: Float64Array;
  /** A direction of x along which the cost falls without end. */
  ray?: Float64Array;
  /** How far from zero each variable could go when the units were last worked out. */
  readonly #reach: Float64Array;

  constructor(region: Region, { extras, affines, links }: Extension) {
    this.region = this.box = region;
    this.affines = [...region.rows.map((row) => row.affine), ...affines];
    this.firstAffine = extras;
    this.firstFreeAffine = extras + region.rows.length;
    this.firstLink = extras + this.affines.length;
    const size = this.size = this.firstLink + links.length;

    this.xCost = floats(region.n);
    this.x = floats(region.n);
    this.lower = floats(size).fill(-Infinity);
    this.upper = floats(size).fill(Infinity);
    this.cost = floats(size);
    this.unit = floats(size).fill(1);
    this.magnitude = floats(size);
    this.value = floats(size);
    this.weight = floats(size);

    this.linkStart = ints(links.length + 1);
    links.forEach((link, k) => this.linkStart[k + 1] = this.linkStart[k] + link.length);
    this.linkIndex = ints(this.linkStart[links.length]);
    links.forEach((link, k) => this.linkIndex.set(link, this.linkStart[k]));
    this.linkCoefficient = floats(this.linkIndex.length);

    this.#reach = copyOf(region.unit);
    this.#scale(rowScales.get(region));
    if (!rowScales.has(region)) {
      const ofRows = (list: Float64Array): Float64Array =>
        copyOf(list.subarray(extras, this.firstFreeAffine));
      rowScales.set(region, [ofRows(this.unit), ofRows(this.magnitude)]);
    }
    region.rows.forEach(({ op }, f) => {
      if (op !== "<=") this.lower[extras + f] = 0;
      if (op !== ">=") this.upper[extras + f] = 0;
    });
  }

  /**
   * Sets the range of x. Where a bound such as 1e9 stood for "none", the box may be a speck of the
   * region's, and tolerances that followed the region would swallow it.
   */
  setBox(box: Box): void {
    const { lower, upper } = this.box = box, { n, unit } = this.region, known = this.#reach;
    this.boxVersion++;
    const reachOf = (j: number): number => Math.min(Math.max(-lower[j], upper[j]), unit[j]);
    let j = 0;
    for (; j < n; j++) {
      const reach = reachOf(j);
      if (reach > RESCALING * known[j] || (reach > 0 && RESCALING * reach < known[j])) break;
    }
    if (j === n) return;
    for (j = 0; j < n; j++) known[j] = reachOf(j);
    this.#scale();
    this.linkVersion++;
  }

  /**
   * A function's unit is the most that one variable can move it. Its magnitude counts the terms
   * that cannot be small. A free function that has been given a range keeps the scale given with it.
   */
  #scale(ofRows: Float64Array[] = []): void {
    const { box: { lower, upper }, firstAffine, unit, magnitude } = this, reach = this.#reach;
    const nearest = floats(reach.length);
    let holdsZero = true;
    for (let j = 0; j < nearest.length; j++) {
      if ((nearest[j] = clamp(0, lower[j], upper[j])) !== 0) holdsZero = false;
    }
    const [units = [], magnitudes = []] = ofRows;
    unit.set(units, firstAffine);
    magnitude.set(magnitudes, firstAffine);
    for (let v = firstAffine + units.length; v < this.firstLink; v++) {
      if (v >= this.firstFreeAffine && this.lower[v] > -Infinity) continue;
      const { indices, values, constant } = this.affines[v - firstAffine];
      let most = 0, size = Math.abs(constant);
      for (let k = 0; k < values.length; k++) {
        const move = Math.abs(values[k]) * reach[indices[k]];
        if (move > most) most = move;
      }
      if (!holdsZero) size = sizeAt(this.affines[v - firstAffine], nearest);
      const sizes = this.region.rows[v - firstAffine]?.sizes;
      unit[v] = most || Math.abs(constant) || 1;
      magnitude[v] = size + (sizes ? sizeAt(sizes, nearest) : 0);
    }
  }

  /** Puts another function, with as many entries, in the place of the one at index v. */
  replace(v: number, affine: Affine): void {
    this.affines[v - this.firstAffine] = affine;
    this.replaced.set(v - this.firstAffine, ++this.linkVersion);
  }

  /** How far variable j typically moves within the current box. */
  unitOf(j: number): number {
    const width = this.box.upper[j] - this.box.lower[j];
    if (!(width > 0 && width < this.region.unit[j])) return this.region.unit[j];
    return Math.max(width, 1e-6 * Math.abs(this.box.lower[j]));
  }

  /** How far the bound may lag the cost at the engine's `value`, for an engine that stops early. */
  leeway(): number {
    return 0;
  }

  /** How far the cost typically moves. */
  costUnit(): number {
    let sum = 0;
    for (let v = 0; v < this.firstLink; v++) sum += Math.abs(this.cost[v]) * this.unit[v];
    return sum;
  }
}

/** What an engine believes. Nothing rests on it until the weights have been checked. */
export type Claim = "optimal" | "infeasible" | "unbounded" | "failed";

/** A row with a status, or a basic column, in an engine's own code. */
export type Basis = readonly number[];

/** Solves the LP that an `Lp` holds, from wherever its last solve ended. */
export interface Engine {
  /** Whether its `"optimal"` holds only to the LP's leeway. */
  readonly stopsEarly?: boolean;
  solve(): Task<Claim>;
  /** Takes in left-out columns that these reduced costs show to be useful; false if none are. */
  admit?(prices: Combination, claim: Claim): boolean;
  /** Prepares another try after a claim that did not hold; false if there is nothing left to try. */
  recover(attempt: number): boolean;
  save?(): Basis;
  restore?(basis: Basis): void;
}

/** What the parts of one solve share. */
export interface Environment {
  readonly counter: WorkCounter;
  /** Makers of the engines to try on an `Lp`, in order. */
  readonly engines: (lp: Lp) => ((env: Environment) => Engine)[];
  /** Wasm objects, which are not garbage-collected and must be freed when the solve ends. */
  readonly resources: Set<{ dispose(): void }>;
}
