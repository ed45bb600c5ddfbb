/** The master LP of the decomposition: the whole LP, with x confined to blends of known vertices. */
import { addTo, type Affine, coefficient } from "../../model/affine.ts";
import type { Box } from "../../model/interval.ts";
import type { Region } from "../../model/region.ts";
import { longestIdle } from "../../select.ts";
import type { Task, WorkCounter } from "../../task.ts";
import { type Claim, Lp } from "../lp.ts";
import { type Frame, SparseEngine, writeFrame } from "../sparse/engine.ts";

/** There is room for this many vertices for each free function. A basis needs one for each. */
const VERTICES_PER_FUNCTION = 12;
/** A vertex this share of a variable's unit outside the box is in it, but for an LP's tolerance. */
const OUTSIDE = 1e-9;

interface Vertex {
  /** The point, held as coefficients since most are often zero. */
  readonly x: Affine;
  /** The free functions' values there. */
  readonly image: Float64Array;
  /** The solve in which it last had a share. */
  lastUse: number;
}

export class Master {
  /** Its variables are the vertices' shares, and its one row makes them add up to 1. */
  readonly lp: Lp;
  readonly #whole: Lp;
  readonly #engine: SparseEngine;
  readonly #vertices: (Vertex | undefined)[];
  readonly #functions: { indices: Int32Array; values: Float64Array; constant: number }[];
  readonly #frame: Frame;
  #blend: { x: Affine; share: number }[] = [];
  #solves = 0;

  constructor(whole: Lp, counter: WorkCounter) {
    const { firstAffine: extras, firstFreeAffine, firstLink, linkStart, linkIndex } = whole;
    const count = firstLink - firstFreeAffine, n = VERTICES_PER_FUNCTION * (count + 1);
    const indices = new Int32Array(n).map((_, k) => k);
    const zeros = (): Float64Array => new Float64Array(n);
    const region: Region = {
      n,
      rows: [{ affine: { indices, values: zeros().fill(1), constant: -1 }, op: "=" }],
      lower: zeros(),
      upper: zeros(),
      unit: zeros().fill(1),
      integers: [],
      isInteger: new Uint8Array(n),
      locks: new Uint8Array(n),
    };
    const own = (v: number): number => v < extras ? v : v - firstFreeAffine + extras + 1;
    const links = Array.from(
      { length: whole.size - firstLink },
      (_, k) => Array.from(linkIndex.subarray(linkStart[k], linkStart[k + 1]), own),
    );
    this.#whole = whole;
    this.#functions = Array.from(
      { length: count },
      () => ({ indices, values: zeros(), constant: 0 }),
    );
    this.lp = new Lp(region, { extras, affines: this.#functions, links });
    this.#engine = new SparseEngine(this.lp, counter);
    this.#vertices = Array.from({ length: n }, () => undefined);
    this.#frame = {
      origin: new Float64Array(extras + count),
      scale: new Float64Array(extras + count),
    };
  }

  isEmpty(): boolean {
    return !this.#vertices.some((vertex) => vertex);
  }

  /** Takes a vertex, in place of the one that has been idle longest. */
  add(x: Affine, image: Float64Array): void {
    const vertices = this.#vertices, oldest = longestIdle(vertices);
    vertices[oldest] = { x, image, lastUse: this.#solves };
  }

  /** Drops the vertices that lie outside the box in one of these variables. */
  confine({ lower, upper }: Box, variables: readonly number[]): void {
    const { unit } = this.#whole.region;
    this.#vertices.forEach((vertex, k) => {
      const isOutside = (j: number): boolean => {
        const at = coefficient(vertex!.x, j);
        return Math.max(lower[j] - at, at - upper[j]) > OUTSIDE * unit[j];
      };
      if (vertex && variables.some(isOutside)) this.#vertices[k] = undefined;
    });
  }

  /** The least of Σ weight · function over the vertices. */
  least(weights: Float64Array): number {
    let least = Infinity;
    for (const vertex of this.#vertices) {
      if (vertex) least = Math.min(least, dot(weights, vertex.image));
    }
    return least;
  }

  /** Solves, and gives the whole LP its values of the extras, the free functions and the links. */
  *solve(): Task<Claim> {
    const { lp } = this, whole = this.#whole;
    this.#write();
    let claim = yield* this.#engine.solve();
    if (claim === "failed" && this.#engine.recover(0)) claim = yield* this.#engine.solve();
    whole.value.set(lp.value.subarray(0, lp.firstAffine));
    whole.value.set(lp.value.subarray(lp.firstFreeAffine), whole.firstFreeAffine);
    this.#solves++;
    this.#blend = [];
    this.#vertices.forEach((vertex, k) => {
      if (!vertex || !(lp.x[k] > 0)) return;
      vertex.lastUse = this.#solves;
      this.#blend.push({ x: vertex.x, share: lp.x[k] });
    });
    return claim;
  }

  /** Makes `x` the blend of the latest solve, and gives the work done. */
  blend(x: Float64Array): number {
    const total = this.#blend.reduce((sum, { share }) => sum + share, 0);
    let work = x.fill(0).length;
    for (const part of this.#blend) {
      addTo(x, part.share / total, part.x);
      work += 2 * part.x.values.length;
    }
    return work;
  }

  /**
   * The shares add up to 1, so the images can be measured from the frame's origin, where vertices
   * that lie close together keep their differences. A distant vertex gets a small unit.
   */
  #write(): void {
    const { lp } = this, whole = this.#whole, { firstAffine: extras, region } = lp;
    for (const list of ["lower", "upper", "cost", "unit", "magnitude"] as const) {
      lp[list].set(whole[list].subarray(0, extras));
      lp[list].set(whole[list].subarray(whole.firstFreeAffine), lp.firstFreeAffine);
    }
    lp.linkCoefficient.set(whole.linkCoefficient);
    const { origin, scale } = this.#frame, functions = this.#functions;
    writeFrame(lp, this.#frame, 0);
    functions.forEach((affine, f) => affine.constant = origin[extras + f]);
    this.#vertices.forEach((vertex, k) => {
      let distance = 1;
      for (let f = 0; f < functions.length; f++) {
        const offset = functions[f].values[k] = vertex ? vertex.image[f] - origin[extras + f] : 0;
        distance = Math.max(distance, Math.abs(offset) / scale[extras + f]);
      }
      region.upper[k] = vertex ? Infinity : 0;
      region.unit[k] = 1 / distance;
    });
    lp.linkVersion++;
  }
}

/** Σ weights[f] · image[f], over the image's length. */
export function dot(weights: Float64Array, image: Float64Array): number {
  let sum = 0;
  for (let f = 0; f < image.length; f++) sum += weights[f] * image[f];
  return sum;
}
