import { Program } from "../lp/program.ts";
import { type Box, clamp, copyBox, EPSILON, quotientRange, rangeOf } from "../model/interval.ts";
import { Sum } from "../model/sum.ts";
import type { Task } from "../task.ts";
import { leastRatio } from "./dinkelbach.ts";
import { type Cell, missesRow, Patience, type Relaxation, type Workshop } from "./relaxation.ts";

/** A centroid this share of the box's width from a face is on it, but for rounding. */
const ON_FACE = 1e-12;

/**
 * Shen and Li's bound: the sum of each ratio's own minimum over the region within the box. The
 * minimisers and their centroid ω are the candidate points.
 */
export class ShenLi implements Relaxation {
  readonly root: Box;
  readonly #workshop: Workshop;
  readonly #program: Program;
  readonly #patience = new Patience();

  /** The paper starts from the given bounds: only the missing ones come from the rows. */
  constructor(workshop: Workshop, given: Box) {
    const { region, context } = this.#workshop = workshop;
    this.#program = new Program(region, context);
    const { lower, upper } = this.root = copyBox(region);
    for (let j = 0; j < region.n; j++) {
      const oversized = given.upper[j] - given.lower[j] > 1e6 * (upper[j] - lower[j]);
      if (region.whole[j] || oversized) continue;
      [lower[j], upper[j]] = [given.lower[j], given.upper[j]];
    }
  }

  *bound(cell: Cell): Task<number> {
    const { ratios, scout, incumbent } = this.#workshop;
    const { lower, upper, omega, weights } = cell;
    const program = this.#program;
    if (yield* missesRow(this.#workshop, cell)) return Infinity;
    program.setBox(cell);
    omega.fill(0);
    const sum = new Sum();
    let points = 0;
    for (const ratio of ratios) {
      // The steps start from the ratio's value at the best point, which also settles ties.
      if (incumbent.x) program.x.set(incumbent.x);
      const least = yield* leastRatio(program, ratio);
      if (least === Infinity) return Infinity;
      const plain = quotientRange(rangeOf(ratio.numerator, cell), ratio.least, ratio.most).low;
      sum.add(Math.max(least, plain));
      if (!program.hasPoint()) continue;
      points++;
      for (let j = 0; j < omega.length; j++) omega[j] += program.x[j];
      yield* scout.offer(program.x);
    }
    const bound = sum.total - 2 * EPSILON * sum.size;

    for (let j = 0; j < omega.length; j++) {
      const margin = ON_FACE * (upper[j] - lower[j]);
      const at = points > 0 ? omega[j] / points : (lower[j] + upper[j]) / 2;
      omega[j] = at - lower[j] < margin ? lower[j] : upper[j] - at < margin ? upper[j] : at;
      omega[j] = clamp(omega[j], lower[j], upper[j]);
    }
    yield* scout.offer(omega);
    if (points === ratios.length) this.#patience.succeed();
    else if (!this.#patience.fail()) return bound;
    if (scout.meets(bound)) return bound;
    weights.fill(1);
    // Minimisers that all lie at one corner solve the box, unless that corner misses a row.
    if (omega.every((at, j) => at === lower[j] || at === upper[j])) {
      for (const j of this.#workshop.region.integers) omega[j] = (lower[j] + upper[j]) / 2;
    }
    return bound;
  }
}
