import { coefficient, valueAt } from "../../model/form.ts";
import { isBounded } from "../../model/region.ts";
import type { Table } from "../table.ts";
import { SparseColumns } from "./sparse_columns.ts";

/** The dense simplex copies its working columns twice. Past this many entries, zeros cost too much. */
export const MOST_ENTRIES = 2_000_000;

/**
 * Whether the box, more than the rows, shapes the region: every row has room for several variables
 * to cross their ranges. Many columns then change sides in each solve, which dual steps do in bulk.
 */
export function isBoxLike({ region, forms, firstForm, unit }: Table): boolean {
  return forms.length * region.n <= MOST_ENTRIES && isBounded(region) &&
    region.rows.every(({ form }, f) =>
      Math.abs(valueAt(form, region.lower)) >= 2 * unit[firstForm + f]
    );
}

/**
 * The variables that the dense simplex works on, with their coefficients copied both ways round.
 * Every other variable rests at one of its bounds, and only shifts the forms' constants.
 */
export class WorkingSet {
  readonly capacity: number;
  count: number = 0;
  /** The variable in each slot, and each variable's slot or −1. */
  readonly variable: Int32Array;
  readonly slot: Int32Array;
  /** Form f's coefficient in slot s is `byForm[f · capacity + s]` and `bySlot[s · forms + f]`. */
  readonly byForm: Float64Array;
  readonly bySlot: Float64Array;
  readonly sparse?: SparseColumns;
  /** The value of each variable outside the set; 0 for those inside. */
  readonly rest: Float64Array;
  /** 1 for a variable that rests at its upper bound. */
  readonly restsHigh: Uint8Array;
  readonly #table: Table;
  readonly #offsets: Float64Array;
  #stale = true;

  /** Room for a full basis, and for enough other columns that few need to be fetched twice. */
  static capacityFor(table: Table): number {
    const { forms, region: { n } } = table;
    return isBoxLike(table) ? n : Math.min(n, 256 + 2 * forms.length);
  }

  constructor(table: Table) {
    const { forms, region: { n } } = this.#table = table;
    this.capacity = WorkingSet.capacityFor(table);
    this.variable = new Int32Array(this.capacity);
    this.slot = new Int32Array(n).fill(-1);
    this.byForm = new Float64Array(forms.length * this.capacity);
    this.bySlot = new Float64Array(forms.length * this.capacity);
    if (SparseColumns.suit(table)) this.sparse = new SparseColumns(table, this.capacity);
    this.rest = new Float64Array(n);
    this.restsHigh = new Uint8Array(n);
    this.#offsets = new Float64Array(forms.length);
  }

  /** Puts variable j in the next slot. */
  add(j: number): void {
    const { byForm, bySlot, capacity } = this;
    const forms = this.#table.forms;
    const s = this.count++;
    for (let f = 0; f < forms.length; f++) {
      byForm[f * capacity + s] = bySlot[s * forms.length + f] = coefficient(forms[f], j);
    }
    this.sparse?.write(s, bySlot);
    this.variable[s] = j;
    this.slot[j] = s;
    this.#restAt(j, 0);
  }

  /** Sends the variable in slot s to rest. The last slot's variable takes its place. */
  remove(s: number, high: boolean): void {
    const { byForm, bySlot, capacity, variable } = this;
    const forms = this.#table.forms.length;
    const j = variable[s];
    const last = --this.count;
    for (let f = 0; f < forms; f++) {
      byForm[f * capacity + s] = bySlot[s * forms + f] = bySlot[last * forms + f];
    }
    this.sparse?.write(s, bySlot);
    this.slot[variable[s] = variable[last]] = s;
    this.slot[j] = -1;
    this.restsHigh[j] = high ? 1 : 0;
    this.settle(j);
  }

  /** Moves a resting variable to its bound in the current box. */
  settle(j: number): void {
    const { lower, upper } = this.#table.box;
    const high = upper[j] < Infinity && (this.restsHigh[j] === 1 || lower[j] === -Infinity);
    this.#restAt(j, high ? upper[j] : lower[j] > -Infinity ? lower[j] : 0);
  }

  /** Each form's value when the working variables are zero. */
  offsets(): Float64Array {
    if (this.#stale) {
      const shifted = this.rest.some((value) => value !== 0);
      this.#table.forms.forEach((form, f) => {
        this.#offsets[f] = shifted ? valueAt(form, this.rest) : form.constant;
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
