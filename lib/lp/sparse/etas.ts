/** The exchanges since a basis was factored, each as an eta column: the product form of the inverse. */
import { type SparseVector, Triplets } from "./matrix.ts";

/** Rounding builds up in the etas, so there are never more than this many. */
export const MOST_ETAS = 2048;
/** Etas are searched through their links while solutions fill less than this share of a vector. */
const HYPERSPARSE = 0.02;

export class Etas {
  count: number = 0;
  /** The entries off the pivots; an entry's column is its eta. */
  readonly #entries = new Triplets();
  readonly #start = new Int32Array(MOST_ETAS + 1);
  readonly #place = new Int32Array(MOST_ETAS);
  readonly #pivot = new Float64Array(MOST_ETAS);
  /** For each place, the latest entry in it and the latest eta that pivots on it; then the earlier. */
  readonly #lastEntry: Int32Array;
  readonly #lastPivot: Int32Array;
  #earlierEntry = new Int32Array(0);
  readonly #earlierPivot = new Int32Array(MOST_ETAS);
  /** A bit for each eta that the vector being solved can reach. */
  readonly #pending = new Int32Array(MOST_ETAS / 32);
  /** Running averages of the number of entries in a solved column and a solved row. */
  #columnLength = 0;
  #rowLength = 0;
  #work = 0;

  constructor(m: number) {
    this.#lastEntry = new Int32Array(m);
    this.#lastPivot = new Int32Array(m);
  }

  clear(): void {
    this.count = this.#entries.count = 0;
    this.#lastEntry.fill(-1);
    this.#lastPivot.fill(-1);
  }

  /** Records that the column whose solution is this vector has taken this place in the basis. */
  push(place: number, { value, places, count }: SparseVector): void {
    const entries = this.#entries, t = this.count++, last = this.#lastEntry;
    if (entries.count + count > this.#earlierEntry.length) {
      const before = this.#earlierEntry;
      entries.reserve(2 * (entries.count + count));
      (this.#earlierEntry = new Int32Array(entries.value.length)).set(before);
    }
    for (let s = 0; s < count; s++) {
      const k = places[s];
      if (k === place) continue;
      this.#earlierEntry[entries.count] = last[k];
      last[k] = entries.count;
      entries.push(k, t, value[k]);
    }
    this.#start[t + 1] = entries.count;
    this.#place[t] = place;
    this.#pivot[t] = value[place];
    this.#earlierPivot[t] = this.#lastPivot[place];
    this.#lastPivot[place] = t;
    this.#columnLength += (count - this.#columnLength) / 16;
  }

  /** Hears how many entries a solved row had. */
  noteRow(length: number): void {
    this.#rowLength += (length - this.#rowLength) / 16;
  }

  /** Applies the etas, earliest first, and gives the work done. */
  apply(vector: SparseVector): number {
    const { value, marks } = vector,
      { row, value: entries } = this.#entries,
      pending = this.#pending;
    const start = this.#start, places = this.#place, pivots = this.#pivot;
    if (this.#columnLength > HYPERSPARSE * value.length) {
      let work = this.count;
      for (let t = 0; t < this.count; t++) {
        if (value[places[t]] === 0) continue;
        vector.addEntries(row, entries, start[t], start[t + 1], -(value[places[t]] /= pivots[t]));
        work += start[t + 1] - start[t];
      }
      return work;
    }
    this.#work = 0;
    for (let word = vector.nextWord(-1); word >= 0; word = vector.nextWord(word)) {
      for (let bits = marks[word]; bits !== 0; bits &= bits - 1) {
        this.#reachLater((word << 5) + 31 - Math.clz32(bits & -bits), -1);
      }
    }
    for (let word = 0; word << 5 < this.count; word++) {
      while (pending[word] !== 0) {
        const t = (word << 5) + 31 - Math.clz32(pending[word] & -pending[word]);
        pending[word] ^= 1 << t;
        const solved = value[places[t]] /= pivots[t];
        if (solved === 0) continue;
        for (let e = start[t]; e < start[t + 1]; e++) {
          if (!vector.isMarked(row[e])) this.#reachLater(row[e], t);
          vector.add(row[e], -solved * entries[e]);
        }
        this.#work += 6 + 2 * (start[t + 1] - start[t]);
      }
    }
    return this.#work;
  }

  /** Applies their transposes, latest first, and gives the work done. */
  applyTransposed(vector: SparseVector): number {
    const { value, marks } = vector,
      { row, value: entries } = this.#entries,
      pending = this.#pending;
    const start = this.#start, places = this.#place, pivots = this.#pivot;
    const isLinked = this.#rowLength <= HYPERSPARSE * value.length;
    this.#work = 0;
    for (let word = vector.nextWord(-1); isLinked && word >= 0; word = vector.nextWord(word)) {
      for (let bits = marks[word]; bits !== 0; bits &= bits - 1) {
        this.#reachEarlier((word << 5) + 31 - Math.clz32(bits & -bits), this.count);
      }
    }
    for (let t = this.count - 1; t >= 0; t--) {
      if (isLinked) {
        if (pending[t >> 5] === 0) {
          t &= ~31;
          continue;
        }
        t = (t & ~31) + 31 - Math.clz32(pending[t >> 5]);
        pending[t >> 5] ^= 1 << t;
      }
      const place = places[t];
      let sum = value[place];
      for (let e = start[t], end = start[t + 1]; e < end; e++) sum -= entries[e] * value[row[e]];
      value[place] = sum / pivots[t];
      this.#work += 6 + start[t + 1] - start[t];
      if (sum === 0 || vector.isMarked(place)) continue;
      vector.mark(place);
      if (isLinked) this.#reachEarlier(place, t);
    }
    return this.#work;
  }

  /** Marks the etas after eta `now` that pivot on place k. */
  #reachLater(k: number, now: number): void {
    for (let t = this.#lastPivot[k]; t > now; t = this.#earlierPivot[t]) {
      this.#pending[t >> 5] |= 1 << t;
    }
  }

  /** Marks the etas before eta `now` that read place k. */
  #reachEarlier(k: number, now: number): void {
    const pending = this.#pending, { column } = this.#entries;
    for (let t = this.#lastPivot[k]; t >= 0; t = this.#earlierPivot[t]) {
      if (t < now) pending[t >> 5] |= 1 << t;
    }
    for (let e = this.#lastEntry[k]; e >= 0; e = this.#earlierEntry[e]) {
      if (column[e] < now) pending[column[e] >> 5] |= 1 << column[e];
      this.#work += 2;
    }
  }
}
