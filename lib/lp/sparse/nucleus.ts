/** Gaussian elimination, by Markowitz's rule, of what is left of a basis without its singletons. */
import { type Compressed, NEGLIGIBLE, type Triplets } from "./matrix.ts";

/** A pivot is at least this share of the largest entry in its row, which limits growth. */
const THRESHOLD = 0.1;
/** A column with no scaled entry above this depends on the others. */
export const SINGULAR = 1e-11;
/** The pivot is the best in this many of the shortest columns. */
const SEARCHED = 3;
/** A row this many times as long as the average keeps a map of its entries, so is never scanned. */
const LONG_ROW = 16;
const MOST_LONG_ROWS = 64;

/** The factors as they grow, by the basis's own rows and columns. */
export interface Elimination {
  /** The step at which each row and each column was pivoted on, or −1. */
  readonly rowRank: Int32Array;
  readonly columnRank: Int32Array;
  /** The entries off the diagonal. */
  readonly lower: Triplets;
  readonly upper: Triplets;
  pivot(row: number, column: number, value: number): void;
  work: number;
}

interface Row {
  readonly id: number;
  readonly columns: number[];
  readonly values: number[];
  /** For a long row, each column's place in it plus one. */
  places?: Int32Array;
}

export class Nucleus {
  readonly #factors: Elimination;
  /** Each column's rows. Those that have been pivoted on are dropped only when it is searched. */
  readonly #rowsOf: Row[][] = [];
  readonly #ids: number[] = [];
  readonly #counts: number[] = [];
  /** The columns by their counts. One whose count has changed since is stale, and is skipped. */
  readonly #buckets: number[][] = [];
  readonly #places: Int32Array;
  #shortest = 0;
  #bestRow?: Row;
  #bestColumn = -1;
  #bestCost = Infinity;

  constructor({ start, index, value }: Compressed, factors: Elimination) {
    const { rowRank, columnRank } = this.#factors = factors;
    const local = new Int32Array(rowRank.length), rows: Row[] = [];
    for (let c = 0; c < columnRank.length; c++) {
      if (columnRank[c] >= 0) continue;
      local[c] = this.#ids.push(c) - 1;
      this.#rowsOf.push([]);
    }
    let entries = 0;
    for (let id = 0; id < rowRank.length; id++) {
      if (rowRank[id] >= 0) continue;
      const row: Row = { id, columns: [], values: [], places: undefined };
      for (let e = start[id]; e < start[id + 1]; e++) {
        if (columnRank[index[e]] >= 0) continue;
        row.columns.push(local[index[e]]);
        row.values.push(value[e]);
        this.#rowsOf[local[index[e]]].push(row);
      }
      entries += row.columns.length;
      rows.push(row);
    }
    this.#places = new Int32Array(rows.length);
    const long = rows.filter(({ columns }) => columns.length * rows.length > LONG_ROW * entries);
    for (const row of long.slice(0, MOST_LONG_ROWS)) {
      const places = row.places = new Int32Array(rows.length);
      row.columns.forEach((c, s) => places[c] = s + 1);
    }
    this.#rowsOf.forEach((list, c) => {
      this.#counts.push(list.length);
      this.#file(c);
    });
    factors.work += 15 * entries + 100 * rows.length;
  }

  /** Eliminates one column; false if there is none left that has a pivot. */
  step(): boolean {
    this.#choose();
    const pivotRow = this.#bestRow, c = this.#bestColumn, factors = this.#factors;
    if (!pivotRow) return false;
    const ids = this.#ids, counts = this.#counts, { columns, values } = pivotRow;
    const pivot = takeOut(pivotRow, c);
    factors.pivot(pivotRow.id, ids[c], pivot);
    counts[c] = -1;
    for (const row of this.#rowsOf[c]) {
      if (row === pivotRow) continue;
      const multiplier = takeOut(row, c) / pivot;
      if (Math.abs(multiplier) <= NEGLIGIBLE) continue;
      factors.lower.push(row.id, ids[c], multiplier);
      if (columns.length > 0) this.#subtract(row, multiplier, pivotRow);
    }
    for (let s = 0; s < columns.length; s++) {
      factors.upper.push(pivotRow.id, ids[columns[s]], values[s]);
      counts[columns[s]]--;
      this.#file(columns[s]);
    }
    factors.work += 60 + 10 * columns.length;
    return true;
  }

  #file(c: number): void {
    const count = this.#counts[c], buckets = this.#buckets;
    while (buckets.length <= count) buckets.push([]);
    buckets[count].push(c);
    if (count < this.#shortest) this.#shortest = count;
  }

  #choose(): void {
    const buckets = this.#buckets, counts = this.#counts, searched: number[] = [];
    this.#bestRow = undefined;
    this.#bestCost = Infinity;
    while (this.#shortest < buckets.length && searched.length < SEARCHED) {
      const count = this.#shortest, c = buckets[count].pop();
      if (c === undefined) {
        if (searched.length > 0) break;
        this.#shortest++;
      } else if (counts[c] === count && !searched.includes(c) && this.#search(c)) {
        searched.push(c);
        if (this.#bestCost <= count - 1) break;
      }
    }
    for (const c of searched) this.#file(c);
  }

  /** Looks for the pivot in column c that promises the least fill; false if it has none. */
  #search(c: number): boolean {
    const rows = this.#rowsOf[c], { rowRank } = this.#factors;
    let kept = 0;
    for (const row of rows) if (rowRank[row.id] < 0) rows[kept++] = row;
    if (kept < rows.length) rows.length = kept;
    let best: Row | undefined, bestMerit = 0;
    for (let pass = 0; pass < 2 && bestMerit < 1; pass++) {
      for (const row of rows) {
        const { columns, values } = row;
        if ((row.places ? 1 : 0) !== pass) continue;
        if (bestMerit >= 1 && columns.length >= best!.columns.length) continue;
        let largest = 0, own = 0;
        for (let s = 0; s < values.length; s++) {
          largest = Math.max(largest, Math.abs(values[s]));
          if (columns[s] === c) own = Math.abs(values[s]);
        }
        this.#factors.work += 2 * values.length;
        const merit = own > SINGULAR ? Math.min(own / (THRESHOLD * largest), 1) : 0;
        if (merit === 1 || merit > bestMerit) {
          best = row;
          bestMerit = merit;
        }
      }
    }
    if (!best) return false;
    // A pivot below the threshold is a last resort. Alone in its column, it changes no other row.
    const cost = (kept - 1) * (best.columns.length - 1) / bestMerit ** 2;
    if (cost < this.#bestCost) {
      this.#bestRow = best;
      this.#bestColumn = c;
      this.#bestCost = cost;
    }
    return true;
  }

  #subtract(row: Row, multiplier: number, pivotRow: Row): void {
    const { columns, values } = row, places = row.places ?? this.#places;
    const mapped = row.places ? 0 : columns.length;
    for (let s = 0; s < mapped; s++) places[columns[s]] = s + 1;
    for (let s = 0; s < pivotRow.columns.length; s++) {
      const c = pivotRow.columns[s], change = -multiplier * pivotRow.values[s];
      if (places[c] > 0) {
        values[places[c] - 1] += change;
        continue;
      }
      columns.push(c);
      values.push(change);
      if (row.places) places[c] = columns.length;
      this.#rowsOf[c].push(row);
      this.#counts[c]++;
    }
    for (let s = 0; s < mapped; s++) places[columns[s]] = 0;
    this.#factors.work += 20 + 2 * mapped + 3 * pivotRow.columns.length;
  }
}

/** Removes column c's entry from the row, and gives its value. */
function takeOut({ columns, values, places }: Row, c: number): number {
  const s = places ? places[c] - 1 : columns.indexOf(c), value = values[s];
  const lastColumn = columns.pop()!, lastValue = values.pop()!;
  if (s < columns.length) {
    columns[s] = lastColumn;
    values[s] = lastValue;
    if (places) places[lastColumn] = s + 1;
  }
  return value;
}
