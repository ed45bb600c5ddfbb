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
 * a triangular solve costs what it touches. A second level of bits skips the empty words.
 */
export class SparseVector {
  readonly value: Float64Array;
  readonly marks: Int32Array;
  /** The non-zero entries' places, as of the latest {@link gather}. */
  readonly places: Int32Array;
  count: number = 0;
  readonly #words: Int32Array;

  constructor(length: number) {
    this.value = new Float64Array(length);
    this.marks = new Int32Array((length + 31) >> 5);
    this.#words = new Int32Array((length >> 10) + 2);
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
    this.mark(k);
  }

  mark(k: number): void {
    this.marks[k >> 5] |= 1 << k;
    this.#words[k >> 10] |= 1 << (k >> 5);
  }

  /** The first word of marks after this one that is not empty, or −1. */
  nextWord(word: number): number {
    const words = this.#words;
    let group = (word + 1) >> 5, bits = words[group] & (-1 << (word + 1));
    while (bits === 0) {
      if (++group === words.length) return -1;
      bits = words[group];
    }
    return (group << 5) + 31 - Math.clz32(bits & -bits);
  }

  #previousWord(word: number): number {
    const words = this.#words;
    let group = word >> 5, bits = words[group] & ~(-1 << word);
    while (bits === 0) {
      if (--group < 0) return -1;
      bits = words[group];
    }
    return (group << 5) + 31 - Math.clz32(bits);
  }

  /** Adds `factor` times the entries from `from` up to `to`. */
  addEntries(
    index: Int32Array,
    entries: Float64Array,
    from: number,
    to: number,
    factor: number,
  ): void {
    const { value, marks } = this, words = this.#words;
    for (let e = from; e < to; e++) {
      const k = index[e];
      value[k] += factor * entries[e];
      const bits = marks[k >> 5];
      if (bits === 0) words[k >> 10] |= 1 << (k >> 5);
      marks[k >> 5] = bits | (1 << k);
    }
  }

  /** Turns the marks into the list of places. */
  gather(): void {
    const { value, marks, places } = this;
    let count = 0;
    for (let word = this.nextWord(-1); word >= 0; word = this.nextWord(word)) {
      let bits = marks[word];
      marks[word] = 0;
      for (; bits !== 0; bits &= bits - 1) {
        const k = (word << 5) + 31 - Math.clz32(bits & -bits);
        if (Math.abs(value[k]) > NEGLIGIBLE) places[count++] = k;
        else value[k] = 0;
      }
    }
    for (let group = 0; group < this.#words.length; group++) this.#words[group] = 0;
    this.count = count;
  }

  /**
   * Solves with a triangle whose lines reach only later places, given the reciprocals of its
   * diagonal. Gives the work done.
   */
  forward({ start, index, value: entries }: Compressed, reciprocal: Float64Array): number {
    const { value, marks } = this;
    let work = 10;
    for (let word = this.nextWord(-1); word >= 0; word = this.nextWord(word)) {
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
    let work = 10;
    for (let word = this.#previousWord(marks.length); word >= 0; word = this.#previousWord(word)) {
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
