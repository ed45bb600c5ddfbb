/** The LP in which each curve is a few chords. It only suggests a point, and weights for the rows. */
import { bytes, floats } from "../../arrays.ts";
import type { Environment } from "../../lp/lp.ts";
import { SafeLp } from "../../lp/safe_lp.ts";
import { addTo, type Affine } from "../../model/affine.ts";
import { type Box, clamp, copyBox } from "../../model/interval.ts";
import type { Task } from "../../task.ts";
import type { SeparableForm } from "./separable_form.ts";

/** A curve has this many chords at most. */
const CHORDS = 4;

/**
 * A curve's variable is its own column, which spans the first chord, plus a copy of that column for
 * each further chord. The slopes rise, so the LP fills them in order. However many curves there
 * are, the basis is no larger than the rows make it.
 */
export class Segments {
  readonly lp: SafeLp;
  /** The LP's point in the variables of the separable form. */
  readonly x: Float64Array;
  readonly #form: SeparableForm;
  readonly #box: Box;
  readonly #cost: Affine;
  readonly #linear: Float64Array;
  /** The ends of each curve's chords, ascending. */
  readonly #breakpoints: number[][];

  constructor(form: SeparableForm, env: Environment) {
    const { region, curves, lines } = this.#form = form;
    const copies = curves.flatMap(({ variable }) => new Array<number>(CHORDS - 1).fill(variable));
    const n = region.n + copies.length;
    const extended = (
      list: ArrayLike<number>,
      of = (j: number): number => list[j],
    ): number[] => [...Array.from(list), ...copies.map(of)];
    const firstCopy = new Map(
      curves.map(({ variable }, k) => [variable, region.n + k * (CHORDS - 1)]),
    );
    const rows = region.rows.map(({ affine, op, sizes }) => ({
      affine: withCopies(affine, firstCopy),
      op,
      sizes: sizes && withCopies(sizes, firstCopy),
    }));
    const lower = Float64Array.from(extended(region.lower, () => 0));
    const upper = Float64Array.from(
      extended(region.upper, (j) => region.upper[j] - region.lower[j]),
    );
    this.lp = new SafeLp({
      n,
      rows,
      lower,
      upper,
      unit: Float64Array.from(extended(region.unit)),
      integers: [],
      isInteger: bytes(n),
      locks: Uint8Array.from(extended(region.locks)),
    }, env);
    this.x = floats(region.n);
    this.#box = copyBox({ lower, upper });
    this.#linear = floats(region.n);
    for (const { affine, weight } of lines) addTo(this.#linear, weight, affine);
    this.#cost = {
      indices: Int32Array.from(lower.keys()),
      values: Float64Array.from(extended(this.#linear)),
      constant: 0,
    };
    this.#breakpoints = curves.map(() => []);
  }

  /** Solves on the box. */
  *solve({ lower, upper }: Box): Task {
    const { curves, region: { n } } = this.#form, { lp, x } = this;
    const box = this.#box, cost = this.#cost.values;
    box.lower.set(lower);
    box.upper.set(upper);
    for (let k = 0; k < curves.length; k++) {
      const curve = curves[k], j = curve.variable, ends = this.#fit(k, lower[j], upper[j]);
      for (let chord = 0, column = j; chord < CHORDS; column = n + k * (CHORDS - 1) + chord++) {
        const from = ends[Math.min(chord, ends.length - 1)],
          to = ends[Math.min(chord + 1, ends.length - 1)];
        box.upper[column] = chord === 0 ? to : to - from;
        if (from < to) cost[column] = this.#linear[j] + curve.slopeBetween(from, to);
      }
    }
    lp.setBox(box);
    yield* lp.minimize({ affine: this.#cost, weight: 1 });
    x.set(lp.x.subarray(0, n));
    for (let k = 0, column = n; k < curves.length; k++) {
      const j = curves[k].variable;
      for (let chord = 1; chord < CHORDS; chord++) x[j] += lp.x[column++];
      x[j] = clamp(x[j], lower[j], upper[j]);
    }
  }

  /** The value of curve k's chords at the LP's point. */
  chordAt(k: number): number {
    const curve = this.#form.curves[k], ends = this.#breakpoints[k], here = this.x[curve.variable];
    const place = Math.max(ends.findLastIndex((end) => end <= here), 0), from = ends[place];
    const rise = here > from && place + 1 < ends.length
      ? (here - from) * curve.slopeBetween(from, ends[place + 1])
      : 0;
    return curve.valueAt(from) + rise;
  }

  /**
   * Makes `at` a breakpoint of curve k; false if it is one. Where that is one too many, the inner one
   * furthest from the LP's point goes, so that the LP's cost can only fall.
   */
  refine(k: number, at: number): boolean {
    const ends = this.#breakpoints[k], here = this.x[this.#form.curves[k].variable];
    if (ends.includes(at)) return false;
    const place = ends.findIndex((end) => end > at);
    ends.splice(place, 0, at);
    if (ends.length <= CHORDS + 1) return true;
    const middle = ends.findLastIndex((end) => end <= here);
    const first = place === 1 ? 2 : 1, last = place === CHORDS ? CHORDS - 1 : CHORDS;
    const below = middle - first + (ends[middle] < here ? 0.5 : 0),
      above = last - middle - (ends[middle] < here ? 0.5 : 0);
    ends.splice(below > above ? first : last, 1);
    return true;
  }

  /** Curve k's breakpoints, made to span the range. A short range of integers has them all. */
  #fit(k: number, low: number, high: number): number[] {
    const ends = this.#breakpoints[k];
    if (this.#form.curves[k].isInteger && high - low <= CHORDS) {
      ends.length = 0;
      for (let at = low; at <= high; at++) ends.push(at);
    } else if (ends[0] !== low || ends.at(-1) !== high) {
      const inner = ends.filter((end) => end > low && end < high);
      if (inner.length >= CHORDS) inner.shift();
      ends.splice(0, Infinity, low, ...inner.slice(0, CHORDS - 1), high);
    }
    return ends;
  }
}

/** The function with each curve's coefficient on that curve's copies too. */
function withCopies({ indices, values, constant }: Affine, firstCopy: Map<number, number>): Affine {
  const entries: [number, number][] = [];
  indices.forEach((j, k) => {
    entries.push([j, values[k]]);
    const first = firstCopy.get(j);
    for (let copy = 0; first !== undefined && copy < CHORDS - 1; copy++) {
      entries.push([first + copy, values[k]]);
    }
  });
  entries.sort((a, b) => a[0] - b[0]);
  return {
    indices: Int32Array.from(entries, ([j]) => j),
    values: Float64Array.from(entries, ([, a]) => a),
    constant,
  };
}
