import { SafeLp } from "../lp/safe_lp.ts";
import { type Box, clamp, copyBox, EPSILON, quotientRange, rangeOf } from "../model/interval.ts";
import { Sum } from "../model/sum.ts";
import type { Task } from "../task.ts";
import { leastRatio } from "./dinkelbach.ts";
import { missesRow } from "./integers.ts";
import {
  FailureBudget,
  type FocusNode,
  type Relaxation,
  type RelaxationContext,
  type RelaxationKind,
} from "./relaxation.ts";

/** A centroid this share of the box's width from a face is on it, but for rounding. */
const ON_FACE = 1e-12;

export const SHEN_LI: RelaxationKind = {
  name: "shen-li",
  refusal: () => undefined,
  promise: () => 0,
  create: (context) => new ShenLi(context),
};

/**
 * Shen and Li's bound: the sum of each ratio's own minimum over the region within the box. The
 * minimisers and their centroid ω are the candidate points.
 */
class ShenLi implements Relaxation {
  readonly root: Box;
  readonly #context: RelaxationContext;
  readonly #lp: SafeLp;
  readonly #failures = new FailureBudget();

  /** The paper starts from the given bounds: only the missing ones come from the rows. */
  constructor(context: RelaxationContext) {
    const { region, env, given } = this.#context = context;
    this.#lp = new SafeLp(region, env);
    const { lower, upper } = this.root = copyBox(region);
    for (let j = 0; j < region.n; j++) {
      const oversized = given.upper[j] - given.lower[j] > 1e6 * (upper[j] - lower[j]);
      if (region.isInteger[j] || oversized) continue;
      [lower[j], upper[j]] = [given.lower[j], given.upper[j]];
    }
  }

  *bound(node: FocusNode): Task<number> {
    const { ratios, heuristics, incumbent } = this.#context;
    const { lower, upper, omega, weights } = node;
    const lp = this.#lp;
    if (yield* missesRow(this.#context, node)) return Infinity;
    lp.setBox(node);
    omega.fill(0);
    const sum = new Sum();
    let points = 0;
    for (const ratio of ratios) {
      // The steps start from the ratio's value at the best point, which also settles ties.
      if (incumbent.x) lp.x.set(incumbent.x);
      const least = yield* leastRatio(lp, ratio);
      if (least === Infinity) return Infinity;
      const plain = quotientRange(rangeOf(ratio.numerator, node), ratio.least, ratio.most).low;
      sum.add(Math.max(least, plain));
      if (!lp.hasPoint()) continue;
      points++;
      for (let j = 0; j < omega.length; j++) omega[j] += lp.x[j];
      yield* heuristics.offer(lp.x);
    }
    const bound = sum.total - 2 * EPSILON * sum.size;

    for (let j = 0; j < omega.length; j++) {
      const margin = ON_FACE * (upper[j] - lower[j]);
      const at = points > 0 ? omega[j] / points : (lower[j] + upper[j]) / 2;
      omega[j] = at - lower[j] < margin ? lower[j] : upper[j] - at < margin ? upper[j] : at;
      omega[j] = clamp(omega[j], lower[j], upper[j]);
    }
    yield* heuristics.offer(omega);
    if (points === ratios.length) this.#failures.succeed();
    else if (!this.#failures.fail()) return bound;
    if (heuristics.meets(bound)) return bound;
    weights.fill(1);
    // Minimisers that all lie at one corner solve the box, unless that corner misses a row.
    if (omega.every((at, j) => at === lower[j] || at === upper[j])) {
      for (const j of this.#context.region.integers) omega[j] = (lower[j] + upper[j]) / 2;
    }
    return bound;
  }
}
