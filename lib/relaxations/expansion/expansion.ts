/** The relaxation for few variables: it expands the objective about a point of each box. */
import { floats } from "../../arrays.ts";
import { SafeLp } from "../../lp/safe_lp.ts";
import { type Affine, identity } from "../../model/affine.ts";
import { doubtOn } from "../../model/feasibility.ts";
import { type Box, clamp, down, EPSILON, up } from "../../model/interval.ts";
import { cutAbove, cutBelow, EMPTY, LOOSE } from "../../model/propagate.ts";
import type { Task } from "../../task.ts";
import { leastRatio } from "../dinkelbach.ts";
import { adviseIntegers } from "../integers.ts";
import {
  FailureBudget,
  type FocusNode,
  propagateRows,
  type Relaxation,
  type RelaxationContext,
  type RelaxationKind,
} from "../relaxation.ts";
import { separableBound } from "../separable.ts";
import { Anchoring } from "./anchoring.ts";
import { MILD, promise } from "./promise.ts";
import { Quadratic } from "./quadratic.ts";
import { reduce } from "./reduced.ts";
import { Underestimate } from "./underestimate.ts";

/** A box costs the square of this for each ratio. */
const MOST_VARIABLES = 300;
/** With more ratios than this, an LP for each one's least value is not worth its time. */
const MANY_RATIOS = 500;
/** What that takes for one ratio. Mild ratios wait for it until the boxes have cost as much. */
const FLOOR_WORK = 4000;
/** A box that shrinks to this share of its volume is bounded again before it is divided. */
const MUCH_SMALLER = 0.3;
/** ω lies this share of the minimiser's offset beyond the centre: a cut through an optimum doubles the work. */
const AWAY = 0.2;

export const EXPANSION: RelaxationKind = {
  name: "expansion",
  refusal: ({ region: { n } }) =>
    n > MOST_VARIABLES
      ? `takes up to ${MOST_VARIABLES} variables, but this problem has ${n}`
      : undefined,
  refusalCode: "too_large",
  promise,
  create: (context) => new Expansion(context),
};

class Expansion implements Relaxation {
  readonly root: Box;
  readonly #context: RelaxationContext;
  readonly #failures = new FailureBudget();
  readonly #anchoring = new Anchoring();
  #model!: Underestimate;
  #quadratic!: Quadratic;
  #lp?: SafeLp;
  #floorsDue: number;
  /** The LP's cost, and then the Lagrangian's slope along each variable. */
  readonly #cost: Affine;
  readonly #slope: Float64Array;
  /** The Lagrangian's linear part in the quadratic's coordinates. */
  #linear!: Float64Array;
  readonly #x: Float64Array;

  constructor(context: RelaxationContext) {
    const { region, region: { n } } = this.#context = context;
    this.root = region;
    this.#floorsDue = FLOOR_WORK * context.ratios.length;
    this.#cost = { indices: identity(n), values: floats(n), constant: 0 };
    this.#slope = floats(n);
    this.#x = floats(n);
  }

  *bound(node: FocusNode): Task<number> {
    const { incumbent, heuristics, env } = this.#context;
    let bound = node.depth === 0 ? yield* separableBound(this.#context) : node.bound;
    if (bound >= incumbent.threshold) return bound;
    if (!this.#model) yield* this.#setUp();
    if (this.#model.work > this.#floorsDue) {
      this.#floorsDue = Infinity;
      yield* this.#findFloors(2);
    }

    // The centre comes last, since the advice is read from its quadratic.
    let towards = incumbent.x && this.#anchoring.isDue() ? incumbent.x : undefined;
    for (let again = false, anchored = NaN;; towards = undefined) {
      const rows = yield* propagateRows(this.#context, node);
      if (rows === EMPTY) return Infinity;
      if (again && !(this.#volumeLeft(node) < MUCH_SMALLER)) break;
      yield* this.#model.expand(node, env.counter, towards);
      this.#quadratic.point.fill(0);
      let own = this.#lagrangian(node);
      if (own > bound) bound = own;
      if (bound >= incumbent.threshold) return bound;

      if (rows !== LOOSE) {
        own = yield* this.#withRows(node);
        if (own > bound) bound = own;
        if (bound >= incumbent.threshold) return bound;
        if (!this.#lp!.hasPoint()) {
          if (towards) continue;
          if (this.#failures.fail()) break;
          return bound;
        }
      }
      if (towards) anchored = own;
      else if (!again && !Number.isNaN(anchored)) this.#anchoring.record(anchored > own);
      again = !towards;
      if (again && this.#isWorthTrying(bound)) {
        yield* heuristics.explore(this.#x);
        if (bound >= incumbent.threshold || heuristics.meets(bound)) return bound;
      }
      if (again) this.#failures.succeed();
      if (this.#context.tightening) this.#shrink(node, up(incumbent.value - own));
    }
    this.#advise(node, bound);
    return bound;
  }

  /** Tabulates the ratios. */
  *#setUp(): Task {
    const { ratios, env } = this.#context;
    const model = new Underestimate(ratios, yield* reduce(this.#context, env.counter));
    this.#model = model;
    this.#quadratic = new Quadratic(model.kept.length, model.square);
    this.#linear = floats(model.kept.length);
    yield* this.#findFloors(MILD);
  }

  /** Finds the least value, which limits κ, of each ratio whose denominator spans this factor. */
  *#findFloors(spread: number): Task {
    const { ratios, heuristics } = this.#context, model = this.#model;
    for (const [i, ratio] of ratios.length <= MANY_RATIOS ? ratios.entries() : []) {
      if (ratio.most < spread * ratio.least || model.floors[i] > -Infinity) continue;
      const least = yield* leastRatio(heuristics.lp, ratio);
      if (least === Infinity) return;
      model.floors[i] = least;
    }
  }

  /** With many ratios, a point is tried only if it may be the best, or may meet the bound. */
  #isWorthTrying(bound: number): boolean {
    const { ratios, region, incumbent } = this.#context;
    if (ratios.length <= MANY_RATIOS || region.integers.length > 0) return true;
    const value = this.#model.estimate(this.#x);
    return !(value > incumbent.value && value - bound > 1e-8 * Math.abs(value));
  }

  /** The node's volume, as a share of that of the box which was last expanded. */
  #volumeLeft({ lower, upper }: FocusNode): number {
    const { kept, half } = this.#model;
    let share = 1;
    for (let a = 0; a < kept.length; a++) {
      if (half[a] > 0) share *= Math.min((upper[kept[a]] - lower[kept[a]]) / half[a], 2) / 2;
    }
    return share;
  }

  /** Lets an LP weigh the rows, and gives the Lagrangian's bound with them. */
  *#withRows(node: FocusNode): Task<number> {
    const { region, env } = this.#context, model = this.#model;
    const lp = this.#lp ??= new SafeLp(region, env);
    lp.setBox(node);
    this.#aim(node);
    if ((yield* lp.minimize({ affine: this.#cost, weight: 1 })) === Infinity) return Infinity;
    if (lp.claim !== "optimal") return -Infinity;
    for (let f = 0; f < region.rows.length; f++) {
      if (lp.weight[f] === 0) continue;
      model.flattenAcross(f, lp.weight[f]);
      if (env.counter.spend(6 * model.square.length)) yield;
    }
    const bound = this.#lagrangian(node, lp.weight);
    this.#x.set(lp.x);
    return bound;
  }

  /** Sets the LP's cost to the quadratic's slope: at the incumbent if that is in the node. */
  #aim(node: FocusNode): void {
    const { kept, centre, half, linear, square } = this.#model;
    const best = this.#context.incumbent.x, at = this.#linear, k = kept.length;
    let inside = best !== undefined;
    for (let a = 0; a < k && inside; a++) {
      at[a] = half[a] > 0 ? (best![kept[a]] - centre[a]) / half[a] : 0;
      inside = Math.abs(at[a]) <= 1.001;
    }
    for (let a = 0; a < k; a++) {
      let slope = linear[a];
      for (let b = 0; b < k && inside; b++) slope += 2 * square[a * k + b] * at[b];
      this.#cost.values[kept[a]] = node.lower[kept[a]] < node.upper[kept[a]] ? slope / half[a] : 0;
    }
  }

  /**
   * A bound on the quadratic plus the weighted rows. Leaves in `#slope` how fast it rises from its
   * best corner, and in `#x` a point near its minimiser.
   */
  #lagrangian(node: FocusNode, weights?: Float64Array): number {
    const { lower, upper } = node;
    const { rows, n } = this.#context.region;
    const { kept, centre, half, linear, constant } = this.#model;
    const slope = this.#slope.fill(0), x = this.#x, quadratic = this.#quadratic;
    let sum = 0, size = 0, terms = n + 4;
    for (let f = 0; weights && f < rows.length; f++) {
      const weight = weights[f], { indices, values, constant } = rows[f].affine;
      if (weight === 0) continue;
      terms++;
      sum += weight * constant - Math.abs(weight) * doubtOn(rows[f], node);
      size += Math.abs(weight * constant);
      for (let k = 0; k < values.length; k++) {
        const j = indices[k], term = weight * values[k];
        slope[j] += term;
        size += Math.abs(term) * Math.max(-lower[j], upper[j]);
      }
    }
    for (let j = 0, a = 0; j < n; j++) {
      if (kept[a] === j) {
        sum += slope[j] * centre[a];
        this.#linear[a] = linear[a] + slope[j] * half[a];
        a++;
      } else {
        sum += slope[j] * (x[j] = slope[j] > 0 ? lower[j] : upper[j]);
      }
    }
    const floor = quadratic.floor(this.#linear);
    this.#context.env.counter.work += 12 * kept.length ** 2 + 400;
    for (let a = 0; a < kept.length; a++) {
      const j = kept[a], at = quadratic.point[a];
      slope[j] = half[a] > 0 ? quadratic.slope[a] / half[a] : 0;
      x[j] = at <= -1 ? lower[j] : at >= 1 ? upper[j] : centre[a] + at * half[a];
    }
    const rounding = terms * size + 2 * (Math.abs(constant) + Math.abs(floor));
    return constant + sum + floor - EPSILON * rounding;
  }

  /** No variable can stray further from the Lagrangian's best corner than `slack` pays for. */
  #shrink(node: FocusNode, slack: number): void {
    const { n, isInteger } = this.#context.region, { lower, upper } = node;
    for (let j = 0; j < n; j++) {
      const reach = slack / Math.abs(this.#slope[j]) * (1 + 1e-9);
      if (!(reach >= 0 && reach < upper[j] - lower[j])) continue;
      if (this.#slope[j] > 0) cutAbove(node, isInteger, j, up(lower[j] + reach));
      else cutBelow(node, isInteger, j, down(upper[j] - reach));
    }
  }

  /** Weighs each variable by its part in the quadratic's curvature and in what that leaves out. */
  #advise(node: FocusNode, bound: number): void {
    const { region, incumbent } = this.#context;
    const { kept, half, linear, square, remainder } = this.#model;
    const { lower, upper, omega, weights } = node;
    const k = kept.length;
    for (let j = 0; j < region.n; j++) {
      const middle = (lower[j] + upper[j]) / 2;
      omega[j] = middle - AWAY * (clamp(this.#x[j], lower[j], upper[j]) - middle);
      weights[j] = 1e-100 / region.unit[j];
    }
    let total = 0;
    for (let a = 0; a < k; a++) {
      let error = remainder[a] / 2 + 1e-9 * Math.abs(linear[a]);
      for (let b = 0; b < k; b++) error += Math.abs(square[a * k + b]);
      if (error > 0 && half[a] > 0) weights[kept[a]] = error / half[a];
      total += error;
    }
    const score = Math.min(incumbent.threshold - bound, 1e6 * total) - total;
    adviseIntegers(node, region, this.#x, Math.max(score, 1e-3 * total) || 1);
  }
}
