import { floats, ints } from "../../arrays.ts";
import { Leaders } from "../../select.ts";
import type { Combination } from "../combination.ts";
import { type Basis, FEASIBILITY, type Lp, ROUNDING } from "../lp.ts";
import { BasisInverse } from "./basis.ts";
import { isBoxLike, WorkingSet } from "./working_set.ts";

/** An index's state. For one at a bound, it is the direction in which it can move. */
export const BASIC = 0, AT_LOWER = 1, AT_UPPER = -1, FREE = 2;

/** Up to this many unfixed variables, all are in the working set from the start. */
const ALL_COLUMNS = 64;
/** The first round of pricing for a goal admits this many columns, and each later one twice as many. */
const FIRST_ADMISSION = 12;
/** One round replaces at most this share of the nonbasic columns, or rounds could undo each other. */
const MOST_REPLACED = 1 / 3;
/** A nonbasic column leaves the working set after this many solves without use. */
const IDLE_SOLVES = 40;
/** One call copies about this many coefficients into the working set, so that limits are heard. */
const MOST_COPIED = 200_000;
/** Rounding builds up in the inverse, so it is computed afresh after this many updates. */
const REFACTOR_UPDATES = 80;

/** The state that the dense simplex works on, and its traffic with the LP. */
export class Tableau {
  readonly lp: Lp;
  readonly set: WorkingSet;
  readonly basis: BasisInverse;
  readonly boxLike: boolean;
  readonly state: Int8Array;
  readonly lower: Float64Array;
  readonly upper: Float64Array;
  readonly unit: Float64Array;
  /** How far each index may stray beyond a bound. */
  readonly tolerance: Float64Array;
  readonly value: Float64Array;
  /** The basic indices, the nonbasic ones, and the slots' indices. */
  readonly basics: Int32Array;
  readonly nonbasics: Int32Array;
  readonly slots: Int32Array;
  /** Multiplies every tolerance. */
  leniency: number = 1;
  /** The solve in which each slot was last of use. */
  readonly #lastUse: Int32Array;
  #solves = 0;
  #admission = FIRST_ADMISSION;
  #goal = -1;
  #boxVersion = -1;
  #linkVersion = -1;
  #copiedVersion = -1;

  constructor(lp: Lp) {
    this.lp = lp;
    this.boxLike = isBoxLike(lp);
    this.set = new WorkingSet(lp);
    this.basis = new BasisInverse(lp, this.set);
    const room = lp.size + this.set.capacity;
    this.state = new Int8Array(room).fill(AT_LOWER, 0, lp.firstAffine);
    this.lower = floats(room);
    this.upper = floats(room);
    this.unit = floats(room);
    this.tolerance = floats(room);
    this.value = floats(room);
    this.basics = ints(lp.size - lp.firstAffine);
    this.nonbasics = ints(lp.firstAffine + this.set.capacity);
    this.slots = ints(this.set.capacity);
    for (let s = 0; s < this.slots.length; s++) this.slots[s] = lp.size + s;
    this.#lastUse = ints(this.set.capacity);
  }

  /** How many indices there are, and how many of them are nonbasic. */
  get size(): number {
    return this.lp.size + this.set.count;
  }

  get nonbasicCount(): number {
    return this.lp.firstAffine + this.set.count;
  }

  /** Catches up with the LP, keeping what it can of the basis. False asks for another call. */
  load(): boolean {
    const { lp, set, lower, upper, unit, tolerance, leniency } = this;
    if (this.#boxVersion !== lp.boxVersion && !this.#followBox()) return false;
    for (let v = 0; v < lp.size; v++) {
      lower[v] = lp.lower[v];
      upper[v] = lp.upper[v];
      unit[v] = lp.unit[v];
      tolerance[v] = leniency * (FEASIBILITY * unit[v] + ROUNDING * lp.magnitude[v]);
    }
    for (let s = 0, v = lp.size; s < set.count; s++, v++) {
      const j = set.variable[s];
      lower[v] = lp.box.lower[j];
      upper[v] = lp.box.upper[j];
      unit[v] = lp.unitOf(j);
      const magnitude = Math.max(lower[v], -upper[v], 0);
      tolerance[v] = leniency * (FEASIBILITY * unit[v] + ROUNDING * magnitude);
    }
    for (const [f, version] of lp.replaced) if (version > this.#copiedVersion) set.recopy(f);
    this.#copiedVersion = lp.linkVersion;
    if (this.#linkVersion !== lp.linkVersion || this.isWorn()) this.refactor();
    else this.#list();
    return true;
  }

  isWorn(): boolean {
    return this.basis.updates >= REFACTOR_UPDATES;
  }

  refactor(): void {
    const { basis, state } = this;
    const before = basis.order;
    for (let b = 0; b < before; b++) state[basis.columns[b]] = AT_LOWER;
    basis.refactor(this.unit);
    for (let b = 0; b < basis.order; b++) state[basis.columns[b]] = BASIC;
    for (let a = basis.order; a < before; a++) state[basis.rows[a]] = BASIC;
    this.#linkVersion = this.lp.linkVersion;
    this.#list();
  }

  /** Lists the basic and the nonbasic indices, and puts each of the latter on a finite bound. */
  #list(): void {
    const { state, lower, upper, value, basics, nonbasics, size } = this;
    for (let v = 0, b = 0, s = 0; v < size; v++) {
      if (state[v] === BASIC) {
        basics[b++] = v;
        continue;
      }
      nonbasics[s++] = v;
      if (upper[v] < Infinity && (state[v] === AT_UPPER || lower[v] === -Infinity)) {
        state[v] = AT_UPPER;
        value[v] = upper[v];
      } else {
        state[v] = lower[v] > -Infinity ? AT_LOWER : FREE;
        value[v] = lower[v] > -Infinity ? lower[v] : 0;
      }
    }
  }

  /** Drops the columns that are fixed or idle, and takes in all the others if they are few. */
  #followBox(): boolean {
    const { lp, set, state } = this;
    const { lower, upper } = lp.box;
    const n = lp.region.n;
    let unfixed = 0;
    for (let j = 0; j < n; j++) {
      if (lower[j] < upper[j]) unfixed++;
      if (set.slot[j] < 0 && (set.rest[j] !== lower[j] || set.restsHigh[j] === 1)) set.settle(j);
    }
    const all = unfixed <= ALL_COLUMNS || this.boxLike;
    for (let s = set.count - 1; s >= 0; s--) {
      const j = set.variable[s];
      const idle = !all && this.#solves - this.#lastUse[s] > IDLE_SOLVES;
      if (state[lp.size + s] !== BASIC && (idle || lower[j] === upper[j])) this.#dismiss(s);
    }
    if (all) {
      for (let j = 0, copied = 0; j < n && set.count < set.capacity; j++) {
        if (!(lower[j] < upper[j]) || set.slot[j] >= 0) continue;
        if (copied > MOST_COPIED) return false;
        this.#enlist(j);
        copied += lp.affines.length;
      }
    }
    this.#boxVersion = lp.boxVersion;
    return true;
  }

  #enlist(j: number): void {
    const set = this.set;
    this.state[this.size] = set.restsHigh[j] === 1 ? AT_UPPER : AT_LOWER;
    this.#lastUse[set.count] = this.#solves;
    set.add(j);
  }

  #dismiss(s: number): void {
    const { set, state, basis } = this;
    const v = this.lp.size + s, last = this.size - 1;
    set.remove(s, state[v] === AT_UPPER);
    state[v] = state[last];
    this.#lastUse[s] = this.#lastUse[set.count];
    if (state[last] === BASIC) basis.columns[basis.columns.indexOf(last)] = v;
  }

  /**
   * Takes in the resting variables whose moves promise the most, if more than `negligible`. Their
   * `goal` is the index that they are to bring within its bounds, or −1 for the cost.
   */
  admit({ live, liveCount, slope }: Combination, negligible: number, goal: number): boolean {
    const { lp, set } = this;
    if (goal !== this.#goal) [this.#goal, this.#admission] = [goal, FIRST_ADMISSION];
    const { lower, upper } = lp.box;
    const room = Math.ceil(MOST_REPLACED * (set.capacity - this.basis.order));
    const leaders = new Leaders<number>(Math.min(this.#admission, room)), { slot, rest } = set;
    for (let s = 0; s < liveCount; s++) {
      const j = live[s];
      if (rest[j] === (slope[j] > 0 ? lower[j] : upper[j]) || slot[j] >= 0) continue;
      const gain = Math.abs(slope[j]) * lp.unitOf(j);
      if (gain > negligible) leaders.offer(j, gain);
    }
    const count = leaders.items.length;
    this.#admission = count > 0 ? Math.min(2 * this.#admission, set.capacity) : FIRST_ADMISSION;
    if (count <= 0) return false;
    for (const j of leaders.items) {
      this.#makeRoom();
      this.#enlist(j);
    }
    this.basis.work += count * lp.affines.length + liveCount;
    return true;
  }

  /** If the working set is full, dismisses the nonbasic column that has been idle longest. */
  #makeRoom(): void {
    const { set, state, lp } = this;
    if (set.count < set.capacity) return;
    let oldest = -1;
    for (let s = 0; s < set.count; s++) {
      if (state[lp.size + s] === BASIC) continue;
      if (oldest < 0 || this.#lastUse[s] < this.#lastUse[oldest]) oldest = s;
    }
    this.#dismiss(oldest);
  }

  /** Copies the point, and the weights of the latest gradient, to the LP. */
  publish(): void {
    const { lp, set, value, state } = this;
    lp.x.set(set.rest);
    for (let v = 0; v < lp.size; v++) {
      lp.value[v] = value[v];
      lp.weight[v] = this.basis.weight[v];
    }
    for (let s = 0; s < set.count; s++) {
      lp.x[set.variable[s]] = value[lp.size + s];
      if (state[lp.size + s] === BASIC) this.#lastUse[s] = this.#solves;
    }
    this.#solves++;
  }

  /** Each basic column, by its variable, then a held row; ~row for one at its upper bound. */
  save(): Basis {
    const { basis: { order, columns, rows }, lp: { size }, set, state } = this;
    const saved: number[] = [];
    for (let b = 0; b < order; b++) {
      saved.push(columns[b] < size ? columns[b] : size + set.variable[columns[b] - size]);
      saved.push(state[rows[b]] === AT_UPPER ? ~rows[b] : rows[b]);
    }
    return saved;
  }

  /** Installs a saved basis. An empty one gives a cold start. */
  restore(saved: Basis): void {
    const { basis, lp: { size }, set, state } = this;
    for (let b = 0; b < basis.order; b++) {
      state[basis.columns[b]] = AT_LOWER;
      state[basis.rows[b]] = BASIC;
    }
    basis.columns.fill(-1);
    basis.order = saved.length / 2;
    for (let b = 0; b < basis.order; b++) {
      const column = saved[2 * b], row = saved[2 * b + 1];
      if (column >= size && set.slot[column - size] < 0) {
        this.#makeRoom();
        this.#enlist(column - size);
      }
      state[basis.columns[b] = column < size ? column : size + set.slot[column - size]] = BASIC;
      state[basis.rows[b] = row < 0 ? ~row : row] = row < 0 ? AT_UPPER : AT_LOWER;
    }
    this.#linkVersion = -1;
  }
}
