/** The state that the sparse simplex works on, and the algebra that its two kinds of step share. */
import type { Task, WorkCounter } from "../../task.ts";
import { Factor } from "./factor.ts";
import { Compressed, SparseVector, Triplets } from "./matrix.ts";

/**
 * A variable's state. For one at a bound, it is the direction in which it can move. A free
 * one is nonbasic between its bounds.
 */
export const BASIC = 0, AT_LOWER = 1, AT_UPPER = -1, FREE = 2, FIXED = 3;

/** The LP comes scaled, so these are shares of a variable's unit, and of the largest cost. */
export const PRIMAL_TOLERANCE = 1e-10, DUAL_TOLERANCE = 1e-11;
/** A smaller entry of the tableau may be rounding, and is never a pivot. */
export const LEAST_PIVOT = 1e-9;
/** A pivot's row and column must agree on it to this share, or the factors have decayed. */
const AGREEMENT = 1e-6;

/** What came of one step. */
export type Step = "moved" | "done" | "blocked" | "unstable";

/**
 * Minimise cost·z subject to [A I] z = 0 and lower ≤ z ≤ upper. The last m variables are the rows'
 * logicals. Steps see only the *active* columns; the others rest where they are.
 */
export class Tableau {
  readonly m: number;
  readonly size: number;
  readonly columns: Compressed;
  readonly cost: Float64Array;
  readonly lower: Float64Array;
  readonly upper: Float64Array;
  readonly value: Float64Array;
  readonly reducedCost: Float64Array;
  /** Each row's multiplier y: a reduced cost is the cost less y·column. */
  readonly dual: Float64Array;
  readonly state: Int8Array;
  readonly basic: Int32Array;
  /** Each basic variable's place in `basic`. */
  readonly place: Int32Array;
  readonly factor: Factor;
  readonly isActive: Uint8Array;
  readonly active: Int32Array;
  activeCount: number = 0;
  /** The latest B⁻¹a by place, row of B⁻¹ by rank, and that row times the active columns. */
  readonly column: SparseVector;
  readonly inverseRow: SparseVector;
  readonly row: SparseVector;
  readonly #rows: Compressed;
  readonly #entries = new Triplets();

  constructor(n: number, m: number) {
    const size = this.size = n + (this.m = m);
    this.columns = new Compressed(size);
    this.cost = new Float64Array(size);
    this.lower = new Float64Array(size);
    this.upper = new Float64Array(size);
    this.value = new Float64Array(size);
    this.reducedCost = new Float64Array(size);
    this.dual = new Float64Array(m);
    this.state = new Int8Array(size);
    this.basic = new Int32Array(m);
    this.place = new Int32Array(size);
    this.factor = new Factor(m);
    this.isActive = new Uint8Array(size);
    this.active = new Int32Array(size);
    this.column = new SparseVector(m);
    this.inverseRow = new SparseVector(m);
    this.row = new SparseVector(size);
    this.#rows = new Compressed(m);
  }

  /** Makes the logicals the basis. */
  reset(): void {
    const { m, size } = this;
    this.state.fill(AT_LOWER).fill(BASIC, size - m);
    for (let i = 0; i < m; i++) this.basic[i] = size - m + i;
  }

  /** Lists the active columns, and copies them by rows. */
  listActive(): void {
    const { columns: { start, index, value }, isActive, active, size } = this;
    const entries = this.#entries;
    let count = entries.count = 0;
    for (let j = 0; j < size; j++) {
      if (!isActive[j]) continue;
      active[count++] = j;
      for (let e = start[j]; e < start[j + 1]; e++) entries.push(index[e], j, value[e]);
    }
    this.activeCount = count;
    this.#rows.setRows(entries);
    this.factor.work += (size >> 1) + 6 * entries.count;
  }

  /** `"unstable"` if the basis was singular, and has been changed. */
  *refactor(counter: WorkCounter): Task<Step> {
    const { basic, state, place, m } = this, before = basic.slice();
    if (!(yield* this.factor.factor(this.columns, basic, counter))) return "blocked";
    let changed = false;
    for (let k = 0; k < m; k++) {
      place[basic[k]] = k;
      changed ||= state[basic[k]] !== BASIC;
      state[basic[k]] = BASIC;
    }
    if (!changed) return "done";
    for (const j of before) if (basic[place[j]] !== j) this.rest(j, false);
    return "unstable";
  }

  /** Makes variable j nonbasic, on a finite bound if it has one. */
  rest(j: number, high: boolean): void {
    const low = this.lower[j], top = this.upper[j];
    if (top < Infinity && (high || low === -Infinity)) {
      this.state[j] = low === top ? FIXED : AT_UPPER;
      this.value[j] = top;
    } else {
      this.state[j] = low === top ? FIXED : low > -Infinity ? AT_LOWER : FREE;
      this.value[j] = low > -Infinity ? low : 0;
    }
  }

  /** Puts the nonbasic variables on their bounds, and works out the basic ones. */
  solveValues(): void {
    const { state, value, basic, column, size, m } = this;
    column.clear();
    for (let j = 0; j < size; j++) {
      if (state[j] === BASIC) continue;
      const stays = state[j] === FREE && this.violation(j) < 0;
      if (!stays) {
        this.rest(j, state[j] === AT_UPPER || (state[j] === FREE && value[j] > this.lower[j]));
      }
      if (value[j] !== 0) this.addColumn(j, -value[j]);
    }
    this.factor.solve(column);
    for (let k = 0; k < m; k++) value[basic[k]] = column.value[k];
    this.factor.work += 4 * size;
  }

  /** Works out the multipliers that give the basic variables no reduced cost. */
  solveDuals(): void {
    const { cost, basic, inverseRow, m } = this;
    inverseRow.clear();
    for (let k = 0; k < m; k++) if (cost[basic[k]] !== 0) inverseRow.add(k, cost[basic[k]]);
    this.factor.solveTransposed(inverseRow);
    this.takeDuals(1);
  }

  /** Makes the multipliers `sign` times the latest row of the inverse. */
  takeDuals(sign: number): void {
    const { dual, inverseRow: { value }, factor: { rowAt }, m } = this;
    for (let k = 0; k < m; k++) dual[rowAt[k]] = sign * value[k];
    this.factor.work += 3 * m;
  }

  /** Works out the active columns' reduced costs from the multipliers. */
  price(): void {
    const { columns: { start, index, value }, active, activeCount, cost, dual, reducedCost } = this;
    for (let s = 0; s < activeCount; s++) {
      const j = active[s];
      let sum = cost[j];
      for (let e = start[j], end = start[j + 1]; e < end; e++) sum -= dual[index[e]] * value[e];
      reducedCost[j] = sum;
    }
    this.factor.work += 2 * activeCount + this.#entries.count;
  }

  /** How fast the cost falls as variable j moves off its bound, given its reduced cost. */
  gain(j: number, reducedCost: number): number {
    const state = this.state[j];
    return state < FREE ? -state * reducedCost : state === FREE ? Math.abs(reducedCost) : 0;
  }

  /** How far variable j lies beyond its bounds. */
  violation(j: number): number {
    return Math.max(this.lower[j] - this.value[j], this.value[j] - this.upper[j]);
  }

  /** Adds `factor` times variable j's column to `column`, by rank. */
  addColumn(j: number, factor: number): void {
    const { columns: { start, index, value }, factor: { rowRank }, column } = this;
    for (let e = start[j]; e < start[j + 1]; e++) column.add(rowRank[index[e]], factor * value[e]);
    this.factor.work += start[j + 1] - start[j];
  }

  solveColumn(j: number): void {
    this.column.clear();
    this.addColumn(j, 1);
    this.factor.solve(this.column);
  }

  /** Works out the tableau's row for this place in the basis. */
  solveRow(place: number): void {
    const { inverseRow, row, factor } = this, { start, index, value } = this.#rows;
    inverseRow.clear();
    factor.solveRow(place, inverseRow);
    row.clear();
    let work = 0;
    for (let s = 0; s < inverseRow.count; s++) {
      const k = inverseRow.places[s], i = factor.rowAt[k];
      row.addEntries(index, value, start[i], start[i + 1], inverseRow.value[k]);
      work += start[i + 1] - start[i];
    }
    row.gather();
    factor.work += work + 8 * row.count;
  }

  /** Whether the latest row and column agree on their pivot. */
  isStable(entering: number, place: number): boolean {
    const pivot = this.column.value[place];
    return Math.abs(pivot - this.row.value[entering]) < AGREEMENT * Math.abs(pivot);
  }

  /** Exchanges a basic variable, which goes to one of its bounds, for that of the latest column. */
  exchange(entering: number, place: number, high: boolean): void {
    this.rest(this.basic[place], high);
    this.basic[place] = entering;
    this.place[entering] = place;
    this.state[entering] = BASIC;
    this.reducedCost[entering] = 0;
    this.factor.update(place, this.column);
  }
}

/** A number from 1 to 2 that looks random, and depends only on j. */
export function jitter(j: number): number {
  const mixed = Math.imul(j + 1, 0x9e3779b1);
  return 1 + (Math.imul(mixed ^ (mixed >>> 15), 0x85ebca6b) >>> 8) / 2 ** 24;
}
