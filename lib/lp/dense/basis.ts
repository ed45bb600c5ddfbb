import { floats, ints } from "../../arrays.ts";
import type { Lp } from "../lp.ts";
import { accumulate, distribute, multiply } from "./accumulate.ts";
import { Links } from "./links.ts";
import type { WorkingSet } from "./working_set.ts";

/** A column whose best pivot is below this share of its largest entry depends on the others. */
const SINGULAR = 1e-11;
/** Up to this share of the held rows, the inverse's columns are read one by one. */
const FEW_MISSES = 0.25;

/** For these short lists, a loop beats a call of `indexOf`. */
export function placeOf(v: number, list: Int32Array): number {
  let place = 0;
  while (place < list.length && list[place] !== v) place++;
  return place;
}

/** By insertion, since few of a basis's columns change places between two factorisations. */
function sortFirst(count: number, list: Int32Array): void {
  for (let b = 1; b < count; b++) {
    const v = list[b];
    let place = b;
    for (; place > 0 && list[place - 1] > v; place--) list[place] = list[place - 1];
    list[place] = v;
  }
}

/**
 * The linear algebra of a simplex basis. Its indices are the LP's, followed by the working set's
 * slots; extras and slots are *columns*, and functions and links are *rows*.
 *
 * Only the rows that are held at a bound constrain anything, and as many columns are basic. That
 * square block is small, whatever the LP's size, so its inverse is kept explicitly.
 */
export class BasisInverse {
  order: number = 0;
  /** The basic columns, and the rows that are held. */
  readonly columns: Int32Array;
  readonly rows: Int32Array;
  /** Updates since the inverse was last computed afresh. */
  updates: number = 0;
  /** Multiplications done, for the caller to read and reset. */
  work: number = 0;
  /** The weight of each extra, function and link in the latest {@link gradient}. */
  readonly weight: Float64Array;

  readonly #lp: Lp;
  readonly #set: WorkingSet;
  /** `#inverse[b · stride + a]` is how fast basic column b moves with held row a. */
  readonly #inverse: Float64Array;
  readonly #stride: number;
  readonly #links: Links;
  readonly #starts: Int32Array;
  readonly #factors: Float64Array;
  readonly #line: Float64Array;
  readonly #other: Float64Array;

  constructor(lp: Lp, set: WorkingSet) {
    this.#lp = lp;
    this.#set = set;
    const stride = Math.min(lp.size - lp.firstAffine, lp.firstAffine + set.capacity) + 1;
    this.#stride = stride;
    this.columns = ints(stride);
    this.rows = ints(stride);
    this.weight = floats(lp.size);
    this.#inverse = floats(stride * stride);
    this.#links = new Links(lp);
    this.#starts = ints(Math.max(stride, lp.affines.length + 1, set.capacity));
    this.#factors = floats(this.#starts.length);
    this.#line = floats(stride);
    this.#other = floats(stride);
  }

  isRow(v: number): boolean {
    return v >= this.#lp.firstAffine && v < this.#lp.size;
  }

  /** Adds `factor` times an extra, an affine function or a link to {@link weight}. */
  spread(v: number, factor: number): void {
    this.weight[v] += factor;
    if (v >= this.#lp.firstLink) this.#links.spread(v, factor, this.weight);
  }

  /**
   * Writes the rate at which a function moves with each nonbasic index. The function is
   * {@link weight} on the LP's indices, plus what `rate` holds for the slots. Of the region's
   * rows, only `source` may have a weight.
   */
  gradient(rate: Float64Array, source: number): void {
    const { firstAffine, firstFreeAffine, size } = this.#lp;
    const { byAffine, sparse, count: slots } = this.#set;
    const { order, columns, rows, weight } = this;
    const starts = this.#starts, factors = this.#factors, line = this.#line, own = this.#other;

    let count = this.#listWeighted(firstFreeAffine, this.#listRow(source, 0));
    for (let b = 0; b < order; b++) {
      const v = columns[b];
      let sum = v < size ? weight[v] : rate[v];
      if (v >= size) {
        for (let s = 0; s < count; s++) sum += factors[s] * byAffine[starts[s] + v - size];
      }
      own[b] = sum;
    }
    count = 0;
    for (let b = 0; b < order; b++) {
      line[b] = 0;
      if (own[b] === 0) continue;
      starts[count] = b * this.#stride;
      factors[count++] = own[b];
    }
    accumulate(line, 0, order, this.#inverse, starts, factors, count);
    this.work += count * order;

    count = this.#listRow(source, 0);
    for (let a = 0; a < order; a++) {
      rate[rows[a]] = line[a];
      if (line[a] === 0) continue;
      this.spread(rows[a], -line[a]);
      count = this.#listRow(rows[a], count);
    }
    for (let v = 0; v < firstAffine; v++) rate[v] = weight[v];
    this.work += 2 * size;
    if (sparse) {
      this.work += sparse.gather(rate, weight, slots);
      return;
    }
    count = this.#listWeighted(firstFreeAffine, count);
    accumulate(rate, size, slots, byAffine, starts, factors, count);
    this.work += count * slots;
  }

  /** Lists the functions from `first` on that have a weight, after `count` others. */
  #listWeighted(first: number, count: number): number {
    const { firstAffine, firstLink } = this.#lp;
    const weight = this.weight, starts = this.#starts, factors = this.#factors;
    const capacity = this.#set.capacity;
    for (let v = first; v < firstLink; v++) {
      starts[count] = Math.imul(v - firstAffine, capacity);
      factors[count] = weight[v];
      count += +(weight[v] !== 0);
    }
    return count;
  }

  /** Lists one of the region's rows, if `v` is one. Few of them ever have a weight. */
  #listRow(v: number, count: number): number {
    const { firstAffine, firstFreeAffine } = this.#lp;
    if (v < firstAffine || v >= firstFreeAffine) return count;
    this.#starts[count] = Math.imul(v - firstAffine, this.#set.capacity);
    this.#factors[count] = this.weight[v];
    return count + 1;
  }

  /**
   * Completes `delta`, which holds moves of nonbasic indices and is zero elsewhere, with the moves
   * of the basic ones. `moved` lists the nonbasic indices that move.
   */
  direction(delta: Float64Array, moved: Int32Array, movedCount: number): void {
    const { order, rows } = this;
    const wanted = this.#line;
    for (let a = 0; a < order; a++) {
      wanted[a] = delta[rows[a]];
      delta[rows[a]] = 0;
    }
    this.#addSlots(delta, moved, movedCount);
    this.#hold(delta, wanted);
  }

  /** Works out the basic indices' values from those of the nonbasic ones. */
  solveValues(value: Float64Array, slots: Int32Array): void {
    const { firstAffine } = this.#lp;
    const { order, rows, columns } = this;
    const wanted = this.#line;
    for (let a = 0; a < order; a++) {
      wanted[a] = value[rows[a]];
      value[columns[a]] = 0;
    }
    value.set(this.#set.offsets(), firstAffine);
    this.#addSlots(value, slots, this.#set.count);
    this.#hold(value, wanted);
  }

  /** Sets the basic columns, from zero, so that the held rows are as `wanted`; then every row. */
  #hold(vector: Float64Array, wanted: Float64Array): void {
    const { firstLink, size } = this.#lp;
    const { order, rows, columns } = this;
    const inverse = this.#inverse, stride = this.#stride, solved = this.#other;
    const places = this.#starts, misses = this.#factors;
    let count = 0;
    for (let a = 0; a < order; a++) {
      const v = rows[a];
      misses[a] = wanted[a] - (v < firstLink ? vector[v] : this.#links.valueAt(v, vector));
      places[count] = a;
      count += +(misses[a] !== 0);
    }
    if (count > FEW_MISSES * order) {
      multiply(solved, order, inverse, stride, misses);
    } else {
      for (let b = 0; b < order; b++) solved[b] = 0;
      for (let s = 0; s < count; s++) {
        const a = places[s], miss = misses[a];
        for (let b = 0, at = a; b < order; b++, at = at + stride | 0) {
          solved[b] += inverse[at] * miss;
        }
      }
    }
    for (let b = 0; b < order; b++) vector[columns[b]] = solved[b];
    this.#addSlots(vector, columns, order);
    this.#links.complete(vector);
    for (let a = 0; a < order; a++) vector[rows[a]] = wanted[a];
    this.work += count * order + 4 * size;
  }

  /** Adds to the functions in `vector` what the listed indices, where they are slots, give them. */
  #addSlots(vector: Float64Array, indices: Int32Array, length: number): void {
    const { firstAffine, firstLink, size } = this.#lp;
    const starts = this.#starts, factors = this.#factors;
    const affines = firstLink - firstAffine, { sparse } = this.#set;
    let count = 0;
    for (let s = 0; s < length; s++) {
      const v = indices[s];
      if (v < size || vector[v] === 0) continue;
      if (sparse) {
        this.work += sparse.scatter(vector, v);
      } else {
        starts[count] = (v - size) * affines;
        factors[count++] = vector[v];
      }
    }
    if (count === 0) return;
    accumulate(vector, firstAffine, affines, this.#set.bySlot, starts, factors, count);
    this.work += count * affines;
  }

  /**
   * Makes `entering` basic and `leaving` nonbasic, given the gradient of the one that leaves and
   * the direction of the one that enters. It is the tableau's exchange step, on the inverse's block.
   */
  exchange(entering: number, leaving: number, rate: Float64Array, delta: Float64Array): void {
    const { columns, rows } = this;
    const inverse = this.#inverse, stride = this.#stride, line = this.#line;
    const pivot = delta[leaving];
    let height = this.order, width = this.order;
    const scale = -1 / pivot;
    for (let a = 0; a < width; a++) line[a] = rate[rows[a]] * scale;

    if (!this.isRow(leaving)) {
      const b = placeOf(leaving, columns);
      columns[b] = columns[--height];
      for (let a = 0; a < width; a++) inverse[b * stride + a] = inverse[height * stride + a];
    }
    if (this.isRow(entering)) {
      const a = placeOf(entering, rows);
      rows[a] = rows[--width];
      line[a] = line[width];
      for (let b = 0; b < height; b++) inverse[b * stride + a] = inverse[b * stride + width];
    }
    if (this.isRow(leaving)) {
      for (let b = 0; b < height; b++) inverse[b * stride + width] = 0;
      line[width] = 1 / pivot;
      rows[width++] = leaving;
    }
    let count = 0;
    for (let b = 0; b < height; b++) {
      this.#starts[count] = b * stride;
      this.#factors[count] = delta[columns[b]];
      count += +(delta[columns[b]] !== 0);
    }
    distribute(line, width, inverse, this.#starts, this.#factors, count);
    if (!this.isRow(entering)) {
      for (let a = 0; a < width; a++) inverse[height * stride + a] = line[a];
      columns[height++] = entering;
    }
    this.order = height;
    this.updates++;
    this.work += count * width;
  }

  /**
   * Computes the inverse afresh by Gauss–Jordan elimination, with pivots compared in their rows'
   * units. Columns and rows that turn out to be dependent are dropped from the basis.
   */
  refactor(unit: Float64Array): void {
    const { columns, rows } = this;
    const inverse = this.#inverse, stride = this.#stride, largest = this.#other;
    const order = this.order;
    // Extras have the lowest indices and few entries: taken first, they cost almost nothing.
    sortFirst(order, columns);
    this.#loadBlock();
    for (let b = 0; b < order; b++) largest[b] = 0;
    for (let a = 0; a < order; a++) {
      const scale = 1 / unit[rows[a]], at = a * stride;
      for (let b = 0; b < order; b++) {
        const entry = Math.abs(inverse[at + b | 0]) * scale;
        if (entry > largest[b]) largest[b] = entry;
      }
    }

    let width = order;
    for (let b = 0; b < width;) {
      let best = -1, bestEntry = SINGULAR * largest[b];
      for (let a = b; a < order; a++) {
        const entry = Math.abs(inverse[a * stride + b]) / unit[rows[a]];
        if (entry > bestEntry) {
          best = a;
          bestEntry = entry;
        }
      }
      if (best < 0) {
        columns[b] = columns[--width];
        largest[b] = largest[width];
        for (let a = 0; a < order; a++) inverse[a * stride + b] = inverse[a * stride + width];
      } else {
        this.#eliminate(b++, best, order, width);
      }
    }
    this.order = width;
    this.updates = 0;
  }

  /** Writes each held row's coefficients on the basic columns. */
  #loadBlock(): void {
    const { firstAffine, firstLink, size, linkStart, linkIndex, linkCoefficient } = this.#lp;
    const { byAffine, capacity } = this.#set;
    const { order, columns, rows } = this;
    const inverse = this.#inverse;
    let extras = 0;
    while (extras < order && columns[extras] < size) extras++;
    for (let a = 0; a < order; a++) {
      const v = rows[a], at = a * this.#stride;
      for (let b = 0; b < order; b++) inverse[at + b] = 0;
      const link = v >= firstLink;
      const end = link ? linkStart[v - firstLink + 1] : 1;
      for (let k = link ? linkStart[v - firstLink] : 0; k < end; k++) {
        const part = link ? linkIndex[k] : v;
        const factor = link ? linkCoefficient[k] : 1;
        if (part < firstAffine) {
          for (let b = 0; b < extras; b++) if (columns[b] === part) inverse[at + b] = factor;
        } else {
          const from = (part - firstAffine) * capacity - size;
          for (let b = extras; b < order; b++) {
            inverse[at + b] += factor * byAffine[from + columns[b]];
          }
        }
      }
    }
  }

  /** Moves row `chosen` to place b, and exchanges it with column b. */
  #eliminate(b: number, chosen: number, height: number, width: number): void {
    const inverse = this.#inverse, stride = this.#stride, line = this.#line, rows = this.rows;
    const from = chosen * stride, to = b * stride;
    const scale = 1 / inverse[from + b];
    for (let c = 0; c < width; c++) {
      line[c] = -scale * inverse[from + c];
      inverse[from + c] = inverse[to + c];
      inverse[to + c] = line[c];
    }
    inverse[to + b] = line[b] = scale;
    const row = rows[chosen];
    rows[chosen] = rows[b];
    rows[b] = row;
    const starts = this.#starts, factors = this.#factors;
    let count = 0;
    for (let a = 0; a < height; a++) {
      const at = a * stride, factor = inverse[at + b];
      if (factor === 0 || a === b) continue;
      inverse[at + b] = 0;
      starts[count] = at;
      factors[count++] = factor;
    }
    distribute(line, width, inverse, starts, factors, count);
    this.work += count * width;
  }
}
