/** The relaxation for few variables: it expands the objective about each box's centre. */
import { RatioError } from "../../errors.ts";
import { Program } from "../../lp/program.ts";
import { type Form, identity } from "../../model/form.ts";
import { type Box, clamp, down, EPSILON, up } from "../../model/interval.ts";
import { cutAbove, cutBelow, EMPTY, LOOSE, propagateRow } from "../../model/propagate.ts";
import type { Task } from "../../task.ts";
import { leastRatio } from "../dinkelbach.ts";
import { adviseWhole, type Cell, Patience, type Relaxation, type Workshop } from "../relaxation.ts";
import { separableBound } from "../separable.ts";
import { Quadratic } from "./quadratic.ts";
import { reduce } from "./reduced.ts";
import { Underestimate } from "./underestimate.ts";

/** A box costs the square of this for each ratio. */
export const MOST_VARIABLES = 300;
/** With more ratios than this, an LP for each one's least value is not worth its time. */
const MANY_RATIOS = 500;
/** A box that shrinks to this share of its volume is bounded again before it is divided. */
const MUCH_SMALLER = 0.3;
/** ω lies this share of the minimiser's offset beyond the centre: a cut through an optimum doubles the work. */
const AWAY = 0.2;

export class Expansion implements Relaxation {
  readonly root: Box;
  readonly #workshop: Workshop;
  readonly #patience = new Patience();
  #model!: Underestimate;
  #quadratic!: Quadratic;
  #program?: Program;
  /** The LP's cost, and then the Lagrangian's slope along each variable. */
  readonly #cost: Form;
  readonly #slope: Float64Array;
  /** The Lagrangian's linear part in the quadratic's coordinates. */
  #linear!: Float64Array;
  readonly #x: Float64Array;

  constructor(workshop: Workshop) {
    const { region, region: { n } } = this.#workshop = workshop;
    if (n > MOST_VARIABLES) {
      throw new RatioError(
        "too_large",
        `options.relaxation: "expansion" takes up to ${MOST_VARIABLES} variables, but this ` +
          `problem has ${n}. Use "envelope" or "auto".`,
        { path: "options.relaxation" },
      );
    }
    this.root = region;
    this.#cost = { indices: identity(n), values: new Float64Array(n), constant: 0 };
    this.#slope = new Float64Array(n);
    this.#x = new Float64Array(n);
  }

  *bound(cell: Cell): Task<number> {
    const { incumbent, scout, context } = this.#workshop;
    let bound = cell.depth === 0 ? yield* separableBound(this.#workshop) : cell.bound;
    if (bound >= incumbent.threshold) return bound;
    if (!this.#model) yield* this.#setUp();

    for (let first = true;; first = false) {
      const rows = yield* this.#propagate(cell);
      if (rows === EMPTY) return Infinity;
      if (!first && !(this.#volumeLeft(cell) < MUCH_SMALLER)) break;
      yield* this.#model.expand(cell, context.pace);
      this.#quadratic.point.fill(0);
      let own = this.#lagrangian(cell);
      if (own > bound) bound = own;
      if (bound >= incumbent.threshold) return bound;

      if (rows !== LOOSE) {
        own = yield* this.#withRows(cell);
        if (own > bound) bound = own;
        if (bound >= incumbent.threshold) return bound;
        if (!this.#program!.hasPoint()) {
          if (this.#patience.fail()) break;
          return bound;
        }
      }
      if (this.#isWorthTrying(bound)) {
        yield* scout.explore(this.#x);
        if (bound >= incumbent.threshold || scout.meets(bound)) return bound;
      }
      this.#patience.succeed();
      this.#shrink(cell, up(incumbent.value - own));
    }
    this.#advise(cell, bound);
    return bound;
  }

  /** Tabulates the ratios, and finds each one's least value, which limits its κ. */
  *#setUp(): Task {
    const { ratios, context, scout } = this.#workshop;
    const model = new Underestimate(ratios, yield* reduce(this.#workshop, context.pace));
    this.#model = model;
    this.#quadratic = new Quadratic(model.kept.length, model.square);
    this.#linear = new Float64Array(model.kept.length);
    for (const [i, ratio] of ratios.length <= MANY_RATIOS ? ratios.entries() : []) {
      if (ratio.most < 2 * ratio.least) continue;
      const least = yield* leastRatio(scout.program, ratio);
      if (least === Infinity) return;
      model.floors[i] = least;
    }
  }

  /** Shrinks the cell by each row. `LOOSE` if every row holds on all of it. */
  *#propagate(cell: Cell): Task<number> {
    const { region: { rows, whole }, context } = this.#workshop;
    let outcome = LOOSE;
    for (let f = 0; f < rows.length; f++) {
      const own = propagateRow(rows[f], cell, whole);
      if (own === EMPTY) return EMPTY;
      if (own > outcome) outcome = own;
      if (context.pace.spend(8 * rows[f].form.values.length + 20)) yield;
    }
    return outcome;
  }

  /** With many ratios, a point is tried only if it may be the best, or may meet the bound. */
  #isWorthTrying(bound: number): boolean {
    const { ratios, region, incumbent } = this.#workshop;
    if (ratios.length <= MANY_RATIOS || region.integers.length > 0) return true;
    const value = this.#model.estimate(this.#x);
    return !(value > incumbent.value && value - bound > 1e-8 * Math.abs(value));
  }

  /** The cell's volume, as a share of that of the box which was last expanded. */
  #volumeLeft({ lower, upper }: Cell): number {
    const { kept, half } = this.#model;
    let share = 1;
    for (let a = 0; a < kept.length; a++) {
      if (half[a] > 0) share *= Math.min((upper[kept[a]] - lower[kept[a]]) / half[a], 2) / 2;
    }
    return share;
  }

  /** Lets an LP weigh the rows, and gives the Lagrangian's bound with them. */
  *#withRows(cell: Cell): Task<number> {
    const { region, context } = this.#workshop, model = this.#model;
    const program = this.#program ??= new Program(region, context);
    program.setBox(cell);
    this.#aim(cell);
    if ((yield* program.minimize({ form: this.#cost, weight: 1 })) === Infinity) return Infinity;
    if (program.claim !== "optimal") return -Infinity;
    for (let f = 0; f < region.rows.length; f++) {
      if (program.weight[f] === 0) continue;
      model.flattenAcross(f, program.weight[f]);
      if (context.pace.spend(6 * model.square.length)) yield;
    }
    const bound = this.#lagrangian(cell, program.weight);
    this.#x.set(program.x);
    return bound;
  }

  /** Sets the LP's cost to the quadratic's slope: at the incumbent if that is in the cell. */
  #aim(cell: Cell): void {
    const { kept, centre, half, linear, square } = this.#model;
    const best = this.#workshop.incumbent.x, at = this.#linear, k = kept.length;
    let inside = best !== undefined;
    for (let a = 0; a < k && inside; a++) {
      at[a] = half[a] > 0 ? (best![kept[a]] - centre[a]) / half[a] : 0;
      inside = Math.abs(at[a]) <= 1.001;
    }
    for (let a = 0; a < k; a++) {
      let slope = linear[a];
      for (let b = 0; b < k && inside; b++) slope += 2 * square[a * k + b] * at[b];
      this.#cost.values[kept[a]] = cell.lower[kept[a]] < cell.upper[kept[a]] ? slope / half[a] : 0;
    }
  }

  /**
   * A bound on the quadratic plus the weighted rows. Leaves in `#slope` how fast it rises from its
   * best corner, and in `#x` a point near its minimiser.
   */
  #lagrangian({ lower, upper }: Cell, weights?: Float64Array): number {
    const { rows, n } = this.#workshop.region;
    const { kept, centre, half, linear, constant } = this.#model;
    const slope = this.#slope.fill(0), x = this.#x, quadratic = this.#quadratic;
    let sum = 0, size = 0, terms = n + 4;
    for (let f = 0; weights && f < rows.length; f++) {
      const weight = weights[f], { indices, values, constant } = rows[f].form;
      if (weight === 0) continue;
      terms++;
      sum += weight * constant;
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
    for (let a = 0; a < kept.length; a++) {
      const j = kept[a], at = quadratic.point[a];
      slope[j] = half[a] > 0 ? quadratic.slope[a] / half[a] : 0;
      x[j] = at <= -1 ? lower[j] : at >= 1 ? upper[j] : centre[a] + at * half[a];
    }
    const rounding = terms * size + 2 * (Math.abs(constant) + Math.abs(floor));
    return constant + sum + floor - EPSILON * rounding;
  }

  /** No variable can stray further from the Lagrangian's best corner than `slack` pays for. */
  #shrink(cell: Cell, slack: number): void {
    const { n, whole } = this.#workshop.region, { lower, upper } = cell;
    for (let j = 0; j < n; j++) {
      const reach = slack / Math.abs(this.#slope[j]) * (1 + 1e-9);
      if (!(reach >= 0 && reach < upper[j] - lower[j])) continue;
      if (this.#slope[j] > 0) cutAbove(cell, whole, j, up(lower[j] + reach));
      else cutBelow(cell, whole, j, down(upper[j] - reach));
    }
  }

  /** Weighs each variable by its part in the quadratic's curvature and in what that leaves out. */
  #advise(cell: Cell, bound: number): void {
    const { region, incumbent } = this.#workshop;
    const { kept, half, linear, square, blame } = this.#model;
    const { lower, upper, omega, weights } = cell;
    const k = kept.length;
    for (let j = 0; j < region.n; j++) {
      const middle = (lower[j] + upper[j]) / 2;
      omega[j] = middle - AWAY * (clamp(this.#x[j], lower[j], upper[j]) - middle);
      weights[j] = 1e-100 / region.unit[j];
    }
    let total = 0;
    for (let a = 0; a < k; a++) {
      let error = blame[a] / 2 + 1e-9 * Math.abs(linear[a]);
      for (let b = 0; b < k; b++) error += Math.abs(square[a * k + b]);
      if (error > 0 && half[a] > 0) weights[kept[a]] = error / half[a];
      total += error;
    }
    const stake = Math.min(incumbent.threshold - bound, 1e6 * total) - total;
    adviseWhole(cell, region, this.#x, Math.max(stake, 1e-3 * total) || 1);
  }
}
