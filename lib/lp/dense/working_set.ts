import { bytes, floats, ints } from "../../arrays.ts";
import { coefficient, valueAt } from "../../model/affine.ts";
import { isBounded } from "../../model/region.ts";
import type { Lp } from "../lp.ts";
import { SparseColumns } from "./sparse_columns.ts";

/** The dense simplex copies its working columns twice. Past this many entries, zeros cost too much. */
export const MOST_ENTRIES = 2_000_000;
/** No basis of the dense simplex is much larger than this. */
export const MOST_ORDER = 800;

/**
 * Whether the box, more than the rows, shapes the region: every row has room for several variables
 * to cross their ranges. Many columns then change sides in each solve, which dual steps do in bulk.
 */
export function isBoxLike({ region, affines, firstAffine, unit }: Lp): boolean {
  return affines.length * region.n <= MOST_ENTRIES && isBounded(region) &&
    region.rows.every(({ affine }, f) =>
      Math.abs(valueAt(affine, region.lower)) >= 2 * unit[firstAffine + f]
    );
}

/**
 * The variables that the dense simplex works on, with their coefficients copied both ways round.
 * Every other variable rests at one of its bounds, and only shifts the functions' constants.
 */
export class WorkingSet {
  readonly capacity: number;
  count: number = 0;
  /** The variable in each slot, and each variable's slot or −1. */
  readonly variable: Int32Array;
  readonly slot: Int32Array;
  /** Function f's coefficient in slot s is `byAffine[f · capacity + s]` and `bySlot[s · affines + f]`. */
  readonly byAffine: Float64Array;
  readonly bySlot: Float64Array;
  readonly sparse?: SparseColumns;
  /** The value of each variable outside the set; 0 for those inside. */
  readonly rest: Float64Array;
  /** 1 for a variable that rests at its upper bound. */
  readonly restsHigh: Uint8Array;
  readonly #lp: Lp;
  readonly #offsets: Float64Array;
  #stale = true;

  /** Room for a full basis, and for enough other columns that few need to be fetched twice. */
  static capacityFor(lp: Lp): number {
    const { affines, region: { n } } = lp;
    return isBoxLike(lp) ? n : Math.min(n, 256 + 2 * Math.min(affines.length, MOST_ORDER));
  }

  constructor(lp: Lp) {
    const { affines, region: { n } } = this.#lp = lp;
    this.capacity = WorkingSet.capacityFor(lp);
    this.variable = ints(this.capacity);
    this.slot = ints(n).fill(-1);
    this.byAffine = floats(affines.length * this.capacity);
    this.bySlot = floats(affines.length * this.capacity);
    if (SparseColumns.suit(lp)) this.sparse = new SparseColumns(lp, this.capacity);
    this.rest = floats(n);
    this.restsHigh = bytes(n);
    this.#offsets = floats(affines.length);
  }

  /** Puts variable j in the next slot. */
  add(j: number): void {
    const { byAffine, bySlot, capacity } = this;
    const affines = this.#lp.affines;
    const s = this.count++;
    for (let f = 0; f < affines.length; f++) {
      byAffine[f * capacity + s] = bySlot[s * affines.length + f] = coefficient(affines[f], j);
    }
    this.sparse?.write(s, bySlot);
    this.variable[s] = j;
    this.slot[j] = s;
    this.#restAt(j, 0);
  }

  /** Copies function f again, after it has been replaced. */
  recopy(f: number): void {
    const { byAffine, bySlot, capacity, variable } = this, { affines } = this.#lp;
    for (let s = 0; s < this.count; s++) {
      byAffine[f * capacity + s] = bySlot[s * affines.length + f] = coefficient(
        affines[f],
        variable[s],
      );
      this.sparse?.write(s, bySlot);
    }
    if (!this.#stale) this.#offsets[f] = valueAt(affines[f], this.rest);
  }

  /** Sends the variable in slot s to rest. The last slot's variable takes its place. */
  remove(s: number, high: boolean): void {
    const { byAffine, bySlot, capacity, variable } = this;
    const affines = this.#lp.affines.length;
    const j = variable[s];
    const last = --this.count;
    for (let f = 0; f < affines; f++) {
      byAffine[f * capacity + s] = bySlot[s * affines + f] = bySlot[last * affines + f];
    }
    this.sparse?.write(s, bySlot);
    this.slot[variable[s] = variable[last]] = s;
    this.slot[j] = -1;
    this.restsHigh[j] = high ? 1 : 0;
    this.settle(j);
  }

  /** Moves a resting variable to its bound in the current box. */
  settle(j: number): void {
    const { lower, upper } = this.#lp.box;
    const high = upper[j] < Infinity && (this.restsHigh[j] === 1 || lower[j] === -Infinity);
    this.#restAt(j, high ? upper[j] : lower[j] > -Infinity ? lower[j] : 0);
  }

  /** Each function's value when the working variables are zero. */
  offsets(): Float64Array {
    if (this.#stale) {
      const shifted = this.rest.some((value) => value !== 0);
      this.#lp.affines.forEach((affine, f) => {
        this.#offsets[f] = shifted ? valueAt(affine, this.rest) : affine.constant;
      });
      this.#stale = false;
    }
    return this.#offsets;
  }

  #restAt(j: number, value: number): void {
    if (this.rest[j] === value) return;
    this.rest[j] = value;
    this.#stale = true;
  }
}
