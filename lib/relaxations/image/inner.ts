/**
 * The known vertices of the region, which say what cut to seek.
 *
 * For heights H > 0 and levels ρ, let g(ρ) be the least of Σ ρ + Σ (N − ρ·D)/H on the region. It is
 * concave, and each vertex gives a plane above it. While each ρ may span its ratio's range, the
 * greatest g is at least the optimum; so it has a cut for any point with D = H that looks better.
 */
import { floats } from "../../arrays.ts";
import type { Environment } from "../../lp/lp.ts";
import { addTo, type Affine, affineOf, valueAt } from "../../model/affine.ts";
import type { Box } from "../../model/interval.ts";
import { continuousRegion } from "../../model/region.ts";
import { longestIdle } from "../../select.ts";
import type { Task, WorkCounter } from "../../task.ts";
import { Bundle } from "../bundle.ts";

/** Vertices are dropped beyond this many, or beyond this many entries while a few are left for each ratio. */
const MOST_VERTICES = 400, MOST_ENTRIES = 300_000, FEWEST_PER_RATIO = 12;
/** The search for the greatest g takes in this many planes at most for each ratio. */
const PLANES_PER_RATIO = 20;
/** A plane counts if it lies lower than the others by this share of its terms. */
const LOWER = 1e-11;

interface Vertex {
  /** The point, held as coefficients since most are often zero. */
  readonly x: Affine;
  /** N and D of each ratio in turn. */
  readonly image: Float64Array;
  lastUse: number;
}

export class InnerHull {
  readonly #functions: readonly Affine[];
  readonly #env: Environment;
  readonly #counter: WorkCounter;
  readonly #vertices: Vertex[] = [];
  readonly #inSlot: Vertex[] = [];
  #bundle!: Bundle;
  #entries = 0;
  #searches = 0;

  /** `functions` are N and D of each ratio in turn. */
  constructor(functions: readonly Affine[], env: Environment) {
    this.#functions = functions;
    this.#env = env;
    this.#counter = env.counter;
  }

  /** Takes a point of the region, and gives each N and D there. */
  add(point: Float64Array): Float64Array {
    const x = affineOf(point, 0), vertices = this.#vertices, functions = this.#functions;
    const image = Float64Array.from(
      functions,
      (f) =>
        f.values.length === point.length ? valueAt(x, f.values) + f.constant : valueAt(f, point),
    );
    vertices.push({ x, image, lastUse: this.#searches });
    this.#entries += x.values.length;
    this.#counter.spend(2 * point.length + functions.length * x.values.length);
    while (
      vertices.length > MOST_VERTICES ||
      (this.#entries > MOST_ENTRIES && 2 * vertices.length > FEWEST_PER_RATIO * functions.length)
    ) this.#entries -= vertices.splice(longestIdle(vertices), 1)[0].x.values.length;
    return image;
  }

  /** Sets the range of each level. */
  setLevels(box: Box): void {
    const unit = box.upper.map((high, i) => high - box.lower[i] || Math.abs(high) || 1);
    this.#bundle = new Bundle(continuousRegion(box, unit), this.#env);
  }

  /** The levels at which the latest {@link ceiling} is reached. */
  get levels(): Float64Array {
    return this.#bundle.lp.x;
  }

  /** The most that the vertices allow g to be, sought from the levels `start`; NaN if that fails. */
  *ceiling(heights: Float64Array, start: Float64Array): Task<number> {
    const bundle = this.#bundle, { lp } = bundle, p = heights.length;
    let levels = start, ceiling = Infinity;
    bundle.clear();
    this.#searches++;
    for (let round = 0; round < PLANES_PER_RATIO * p; round++) {
      const vertex = this.#lowest(heights, levels, ceiling);
      if (!vertex) break;
      const { image } = vertex;
      const slope = heights.map((height, i) => image[2 * i + 1] / height - 1);
      const constant = heights.reduce((sum, height, i) => sum - image[2 * i] / height, 0);
      this.#inSlot[bundle.add(slope, constant)] = vertex;
      vertex.lastUse = this.#searches;
      yield* lp.solve();
      if (lp.claim !== "optimal") return NaN;
      [levels, ceiling] = [lp.x, -lp.value[0]];
    }
    return ceiling;
  }

  /** A point of the region whose objective is at most the latest {@link ceiling}. */
  blend(n: number): Float64Array {
    const { weight, firstFreeAffine } = this.#bundle.lp, x = floats(n);
    this.#inSlot.forEach((vertex, slot) => addTo(x, weight[firstFreeAffine + slot], vertex.x));
    this.#counter.spend(this.#inSlot.length * n);
    return x;
  }

  /** Each ratio's value at the {@link blend}. */
  ratiosOfBlend(): Float64Array {
    const { weight, firstFreeAffine } = this.#bundle.lp;
    const at = (k: number): number =>
      this.#inSlot.reduce(
        (sum, { image }, slot) => sum + weight[firstFreeAffine + slot] * image[k],
        0,
      );
    return this.levels.map((_, i) => at(2 * i) / at(2 * i + 1));
  }

  /** The vertex whose plane is lowest at these levels, if that is below `ceiling`. */
  #lowest(heights: Float64Array, levels: Float64Array, ceiling: number): Vertex | undefined {
    let lowest: Vertex | undefined;
    for (const vertex of this.#vertices) {
      const { image } = vertex;
      let value = 0, size = 0;
      for (let i = 0; i < heights.length; i++) {
        const term = (image[2 * i] - levels[i] * image[2 * i + 1]) / heights[i];
        value += levels[i] + term;
        size += Math.abs(levels[i]) + Math.abs(term);
      }
      if (value < ceiling - LOWER * size) [lowest, ceiling] = [vertex, value];
    }
    this.#counter.spend(8 * this.#vertices.length * heights.length);
    return lowest;
  }
}
