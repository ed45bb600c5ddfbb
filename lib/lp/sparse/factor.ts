/** A basis as sparse triangles L·U, with an eta column for each exchange since (the product form). */
import type { Task, WorkCounter } from "../../task.ts";
import { Etas, MOST_ETAS } from "./etas.ts";
import { Compressed, type SparseVector, Triplets } from "./matrix.ts";
import { type Elimination, Nucleus, SINGULAR } from "./nucleus.ts";

/** Triangles of more entries than this, at about 50 bytes each, are given up. */
const MOST_FILL = 1e6;

/**
 * Rows and basic columns are both numbered by their pivots' order, so the triangles need no
 * permutation. A vector goes into {@link solve} by `rowRank`, and comes out by place in the basis.
 */
export class Factor implements Elimination {
  readonly rowRank: Int32Array;
  readonly columnRank: Int32Array;
  /** The row of each rank. */
  readonly rowAt: Int32Array;
  readonly lower: Triplets = new Triplets();
  readonly upper: Triplets = new Triplets();
  /** The operations done, for whoever counts them to take and reset. */
  work: number = 0;
  readonly #entries = new Triplets();
  readonly #lowerRows: Compressed;
  readonly #lowerColumns: Compressed;
  readonly #upperRows: Compressed;
  readonly #upperColumns: Compressed;
  readonly #reciprocal: Float64Array;
  readonly #ones: Float64Array;
  readonly #counts: Int32Array;
  readonly #stack: Int32Array;
  readonly #etas: Etas;
  #rank = 0;
  #factorWork = 0;
  #etaWork = 0;

  constructor(m: number) {
    this.rowRank = new Int32Array(m);
    this.columnRank = new Int32Array(m);
    this.rowAt = new Int32Array(m);
    this.#lowerRows = new Compressed(m);
    this.#lowerColumns = new Compressed(m);
    this.#upperRows = new Compressed(m);
    this.#upperColumns = new Compressed(m);
    this.#reciprocal = new Float64Array(m);
    this.#ones = new Float64Array(m).fill(1);
    this.#counts = new Int32Array(m);
    this.#etas = new Etas(m);
    this.#stack = new Int32Array(m);
  }

  /** The cost of a step is least if the etas are dropped once they have cost what that does. */
  isWorn(): boolean {
    return this.#etas.count === MOST_ETAS || this.#etaWork > this.#factorWork;
  }

  /**
   * Factors these columns of the matrix, whose last ones are the identity, and puts `basic` in the
   * pivots' order. Dependent columns give way to the identity's. False if the fill is too great.
   */
  *factor(matrix: Compressed, basic: Int32Array, counter: WorkCounter): Task<boolean> {
    const m = basic.length, { rowRank, columnRank, lower, upper } = this;
    counter.spend(this.work);
    this.work = this.#factorWork = 0;
    for (;;) {
      this.#takeSingletons(matrix, basic);
      const nucleus = this.#rank < m ? new Nucleus(this.#upperRows, this) : undefined;
      do {
        if (lower.count + upper.count > MOST_FILL + this.#entries.count) return false;
        this.#factorWork += this.work;
        if (counter.spend(2 * this.work)) yield;
        this.work = 0;
      } while (nucleus?.step());
      if (this.#rank === m) break;
      const firstLogical = matrix.start.length - 1 - m;
      for (let c = 0, row = 0; c < m; c++) {
        if (columnRank[c] >= 0) continue;
        while (rowRank[row] >= 0) row++;
        basic[c] = firstLogical + row++;
      }
    }
    this.#compress(basic);
    return true;
  }

  pivot(row: number, column: number, value: number): void {
    this.rowAt[this.#rank] = row;
    this.#reciprocal[this.#rank] = 1 / value;
    this.rowRank[row] = this.columnRank[column] = this.#rank++;
  }

  /** Pivots on each entry that is alone in its column, then in its row. That changes no other. */
  #takeSingletons({ start, index, value }: Compressed, basic: Int32Array): void {
    const entries = this.#entries, rows = this.#upperRows, columns = this.#upperColumns;
    entries.count =
      this.lower.count =
      this.upper.count =
      this.#rank =
        0;
    for (let c = 0; c < basic.length; c++) {
      for (let e = start[basic[c]]; e < start[basic[c] + 1]; e++) {
        entries.push(index[e], c, value[e]);
      }
    }
    rows.setRows(entries);
    columns.setColumns(entries);
    this.rowRank.fill(-1);
    this.columnRank.fill(-1);
    this.#peel(columns, rows, true);
    if (this.#rank < basic.length) this.#peel(rows, columns, false);
    this.work += 16 * (basic.length + entries.count);
  }

  #peel(lines: Compressed, across: Compressed, byColumn: boolean): void {
    const ownRank = byColumn ? this.columnRank : this.rowRank;
    const otherRank = byColumn ? this.rowRank : this.columnRank;
    const counts = this.#counts, stack = this.#stack, { start, index, value } = lines;
    let waiting = 0;
    for (let k = 0; k < counts.length; k++) {
      if (ownRank[k] >= 0) continue;
      // No column that has been peeled has an entry in a row that is left.
      counts[k] = start[k + 1] - start[k];
      if (counts[k] === 1) stack[waiting++] = k;
    }
    for (let next = 0; next < waiting; next++) {
      const k = stack[next];
      if (counts[k] !== 1) continue;
      let at = start[k];
      while (otherRank[index[at]] >= 0) at++;
      const other = index[at], pivot = value[at];
      if (!(Math.abs(pivot) > SINGULAR)) continue;
      if (byColumn) this.pivot(other, k, pivot);
      else this.pivot(k, other, pivot);
      for (let e = across.start[other]; e < across.start[other + 1]; e++) {
        const line = across.index[e];
        if (ownRank[line] >= 0) continue;
        if (byColumn) this.upper.push(other, line, across.value[e]);
        else this.lower.push(line, other, across.value[e] / pivot);
        if (--counts[line] === 1) stack[waiting++] = line;
      }
    }
  }

  #compress(basic: Int32Array): void {
    const { rowRank, columnRank, lower, upper } = this, before = this.#stack;
    for (const { row, column, count } of [lower, upper]) {
      for (let e = 0; e < count; e++) {
        row[e] = rowRank[row[e]];
        column[e] = columnRank[column[e]];
      }
    }
    this.#lowerRows.setRows(lower);
    this.#lowerColumns.setColumns(lower);
    this.#upperRows.setRows(upper);
    this.#upperColumns.setColumns(upper);
    before.set(basic);
    for (let c = 0; c < basic.length; c++) basic[columnRank[c]] = before[c];
    this.#etas.clear();
    this.#etaWork = 0;
    this.#factorWork += this.work = 8 * (basic.length + lower.count + upper.count);
  }

  /** Records that the column whose solution is `column` has taken this place in the basis. */
  update(place: number, column: SparseVector): void {
    this.#etas.push(place, column);
    this.work += 4 * column.count;
  }

  /** v ← B⁻¹ v. */
  solve(vector: SparseVector): void {
    if (this.lower.count > 0) this.work += vector.forward(this.#lowerColumns, this.#ones);
    this.work += vector.backward(this.#upperColumns, this.#reciprocal);
    const work = this.#etas.apply(vector);
    vector.gather();
    this.#etaWork += work;
    this.work += work + 2 * vector.count + 20;
  }

  /** v ← B⁻ᵀ v. */
  solveTransposed(vector: SparseVector): void {
    const work = this.#etas.applyTransposed(vector);
    this.work += vector.forward(this.#upperRows, this.#reciprocal);
    if (this.lower.count > 0) this.work += vector.backward(this.#lowerRows, this.#ones);
    vector.gather();
    this.#etaWork += work;
    this.work += work + 2 * vector.count + 20;
  }

  /** Row `place` of B⁻¹, into a vector that is zero. */
  solveRow(place: number, vector: SparseVector): void {
    vector.add(place, 1);
    this.solveTransposed(vector);
    this.#etas.noteRow(vector.count);
  }
}
