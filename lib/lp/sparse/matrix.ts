/** Sparse matrices and vectors, in arrays that are reused from one factorisation to the next. */

/** A scaled entry below this is rounding. Dropping it keeps vectors sparse. */
export const NEGLIGIBLE = 1e-14;

/** A matrix's entries in any order. */
export class Triplets {
  count: number = 0;
  row: Int32Array = new Int32Array(16);
  column: Int32Array = new Int32Array(16);
  value: Float64Array = new Float64Array(16);

  push(row: number, column: number, value: number): void {
    if (this.count === this.value.length) this.reserve(2 * this.count);
    this.row[this.count] = row;
    this.column[this.count] = column;
    this.value[this.count++] = value;
  }

  reserve(room: number): void {
    const { row, column, value } = this;
    if (room <= value.length) return;
    (this.row = new Int32Array(room)).set(row);
    (this.column = new Int32Array(room)).set(column);
    (this.value = new Float64Array(room)).set(value);
  }
}

/** A matrix by rows or by columns. Line k has the entries from `start[k]` up to `start[k + 1]`. */
export class Compressed {
  readonly start: Int32Array;
  index: Int32Array = new Int32Array(0);
  value: Float64Array = new Float64Array(0);

  constructor(lines: number) {
    this.start = new Int32Array(lines + 1);
  }

  get count(): number {
    return this.start[this.start.length - 1];
  }

  setRows({ row, column, value, count }: Triplets): void {
    this.#sort(row, column, value, count);
  }

  setColumns({ row, column, value, count }: Triplets): void {
    this.#sort(column, row, value, count);
  }

  #sort(lines: Int32Array, places: Int32Array, values: Float64Array, count: number): void {
    if (count > this.value.length) {
      this.index = new Int32Array(values.length);
      this.value = new Float64Array(values.length);
    }
    const { start, index, value } = this;
    start.fill(0);
    for (let e = 0; e < count; e++) start[lines[e]]++;
    for (let k = 1; k < start.length; k++) start[k] += start[k - 1];
    for (let e = count - 1; e >= 0; e--) {
      const at = --start[lines[e]];
      index[at] = places[e];
      value[at] = values[e];
    }
  }
}

/**
 * A vector with a bit for each entry that may be non-zero. The bits give those entries in order, so
 * a triangular solve costs what it touches, and a 32nd of the length.
 */
export class SparseVector {
  readonly value: Float64Array;
  readonly marks: Int32Array;
  /** The non-zero entries' places, as of the latest {@link gather}. */
  readonly places: Int32Array;
  count: number = 0;

  constructor(length: number) {
    this.value = new Float64Array(length);
    this.marks = new Int32Array((length + 31) >> 5);
    this.places = new Int32Array(length);
  }

  /** Zeroes a vector that has been gathered. */
  clear(): void {
    const { value, places, count } = this;
    for (let s = 0; s < count; s++) value[places[s]] = 0;
    this.count = 0;
  }

  isMarked(k: number): boolean {
    return (this.marks[k >> 5] & (1 << k)) !== 0;
  }

  add(k: number, amount: number): void {
    this.value[k] += amount;
    this.marks[k >> 5] |= 1 << k;
  }

  /** Adds `factor` times the entries from `from` up to `to`. */
  addEntries(
    index: Int32Array,
    entries: Float64Array,
    from: number,
    to: number,
    factor: number,
  ): void {
    const { value, marks } = this;
    for (let e = from; e < to; e++) {
      const k = index[e];
      value[k] += factor * entries[e];
      marks[k >> 5] |= 1 << k;
    }
  }

  /** Turns the marks into the list of places. */
  gather(): void {
    const { value, marks, places } = this;
    let count = 0;
    for (let word = 0; word < marks.length; word++) {
      let bits = marks[word];
      if (bits === 0) continue;
      marks[word] = 0;
      for (; bits !== 0; bits &= bits - 1) {
        const k = (word << 5) + 31 - Math.clz32(bits & -bits);
        if (Math.abs(value[k]) > NEGLIGIBLE) places[count++] = k;
        else value[k] = 0;
      }
    }
    this.count = count;
  }

  /**
   * Solves with a triangle whose lines reach only later places, given the reciprocals of its
   * diagonal. Gives the work done.
   */
  forward({ start, index, value: entries }: Compressed, reciprocal: Float64Array): number {
    const { value, marks } = this;
    let work = marks.length;
    for (let word = 0; word < marks.length; word++) {
      for (let bits = marks[word]; bits !== 0;) {
        const bit = 31 - Math.clz32(bits & -bits), k = (word << 5) + bit;
        const solved = value[k] *= reciprocal[k], from = start[k], to = start[k + 1];
        if (Math.abs(solved) > NEGLIGIBLE) this.addEntries(index, entries, from, to, -solved);
        work += 4 + to - from;
        bits = marks[word] & (-2 << bit);
      }
    }
    return work;
  }

  /** The same, for a triangle whose lines reach only earlier places. */
  backward({ start, index, value: entries }: Compressed, reciprocal: Float64Array): number {
    const { value, marks } = this;
    let work = marks.length;
    for (let word = marks.length - 1; word >= 0; word--) {
      for (let bits = marks[word]; bits !== 0;) {
        const bit = 31 - Math.clz32(bits), k = (word << 5) + bit;
        const solved = value[k] *= reciprocal[k], from = start[k], to = start[k + 1];
        if (Math.abs(solved) > NEGLIGIBLE) this.addEntries(index, entries, from, to, -solved);
        work += 4 + to - from;
        bits = marks[word] & ~(-1 << bit);
      }
    }
    return work;
  }
}
