/** Turns the points that a relaxation comes across into incumbents. */
import { copyOf, floats } from "../arrays.ts";
import type { Environment } from "../lp/lp.ts";
import { repair, snap } from "../lp/repair.ts";
import { SafeLp } from "../lp/safe_lp.ts";
import { type Affine, identity } from "../model/affine.ts";
import { clamp, copyBox } from "../model/interval.ts";
import { Objective } from "../model/objective.ts";
import type { Presolved } from "../presolve/presolved.ts";
import type { Task } from "../task.ts";
import { descend } from "./descent.ts";
import { dive } from "./diving.ts";
import { gaussNewton } from "./gauss_newton.ts";
import { findGradient } from "./gradient.ts";
import type { Incumbent } from "./incumbent.ts";
import { IntegerMoves } from "./integer_moves.ts";
import { repairSums } from "./sum_repair.ts";

/** Local searches from points that are not the best get this share of the work. */
const HOPEFUL_SHARE = 0.03;
/** Those from a new best point get this share. */
const PROMISING_SHARE = 0.3;
/** A value this near to an integer is rounded without further thought. */
const INTEGRALITY = 1e-9;
/** A point that is not taken is moved these shares of the way to one that is clear of the poles. */
const NUDGES = [1e-10, 1e-7, 1e-4];
/** Squares are minimised by Gauss and Newton's method in up to this many variables. */
const FEW_VARIABLES = 50;

export class PrimalHeuristics {
  readonly #presolved: Presolved;
  readonly #incumbent: Incumbent;
  readonly #env: Environment;
  readonly #objective: Objective;
  readonly #searches: boolean;
  readonly #x: Float64Array;
  #lp?: SafeLp;
  #moves?: IntegerMoves;
  #spent = 0;
  /** The latest point offered: its value, and the finest gap that can be proved there. */
  #value = Infinity;
  #noise = 0;

  /** Without `searches`, it only tries the points that it is given. */
  constructor(presolved: Presolved, incumbent: Incumbent, env: Environment, searches: boolean) {
    this.#searches = searches;
    this.#presolved = presolved;
    this.#incumbent = incumbent;
    this.#env = env;
    this.#objective = new Objective(presolved.ratios, {
      count: presolved.composite?.worstOf ?? 0,
      sign: 1,
    });
    this.#x = floats(presolved.region.n);
  }

  /** The LP over the whole region, warm from the latest descent. */
  get lp(): SafeLp {
    return this.#lp ??= new SafeLp(this.#presolved.region, this.#env);
  }

  /** Tries a point that is about feasible, and gives the objective's value there. */
  *offer(point: Float64Array): Task<number> {
    const { region } = this.#presolved, { counter } = this.#env;
    const x = this.#x, objective = this.#objective, incumbent = this.#incumbent;
    for (let j = 0; j < x.length; j++) x[j] = clamp(point[j], region.lower[j], region.upper[j]);
    let integral = true;
    for (const j of region.integers) {
      if (Math.abs(x[j] - Math.round(x[j])) <= INTEGRALITY) x[j] = Math.round(x[j]);
      else integral = false;
    }
    const value = this.#valueAt(x), noise = objective.noise;
    this.#value = integral ? value : Infinity;
    this.#noise = noise;
    if (counter.spend(objective.work)) yield;
    if (!integral || !(value < incumbent.value - noise / 100)) return value;

    const tidy = copyOf(x);
    const tidied = snap(region, tidy) && this.#valueAt(tidy) <= value + noise;
    for (const candidate of tidied ? [tidy, x] : [x]) {
      if (yield* this.#submit(candidate)) return value;
    }
    // The point may lie on a pole of a constraint, or be of a scale that no constraint allows.
    const inside = this.#presolved.point;
    for (const share of inside && value < incumbent.threshold ? NUDGES : []) {
      if (
        yield* this.#submit(
          x.map((at, j) => region.isInteger[j] ? at : at + share * (inside![j] - at)),
        )
      ) return value;
    }
    if (value < incumbent.threshold) this.#value = Infinity;
    return value;
  }

  /** Repairs the point, and says whether the incumbent takes it. */
  *#submit(x: Float64Array): Task<boolean> {
    const { region, composite, rescale } = this.#presolved, { counter } = this.#env;
    if (!(yield* repair(region, x, counter))) return false;
    if (composite?.sums.length && !(yield* repairSums(region, composite.sums, x, counter))) {
      return false;
    }
    const taken = this.#incumbent.consider(rescale?.(x) ?? x);
    // A move onto the sums is no mere rounding.
    if (taken && composite?.sums.length) this.#value = this.#incumbent.value;
    if (counter.spend(this.#incumbent.work)) yield;
    return taken;
  }

  /** Whether the latest point offered is, but for rounding, as good as `bound` allows. */
  meets(bound: number): boolean {
    return this.#value - bound <= this.#noise && this.#value < Infinity;
  }

  /** As {@link offer}, then searches locally from the point if that is likely to pay. */
  *explore(point: Float64Array): Task<number> {
    const { counter } = this.#env;
    const before = this.#incumbent.threshold;
    const value = yield* this.offer(point);
    const share = value < before ? PROMISING_SHARE : HOPEFUL_SHARE;
    if (!this.#searches || this.#spent > share * counter.work) return value;
    const [work, offered, noise] = [counter.work, this.#value, this.#noise];
    yield* this.#improve(copyOf(this.#x));
    [this.#value, this.#noise] = [offered, noise];
    this.#spent += counter.work - work;
    return value;
  }

  /** Rounds and moves the integers, and dives if that finds no feasible point. */
  *#improve(x: Float64Array): Task {
    const { region, composite } = this.#presolved, { counter } = this.#env;
    if (region.integers.length === 0) return void (yield* this.#complete(x));
    const start = copyOf(x);
    this.#moves ??= yield* IntegerMoves.of(
      composite ? { region, ratios: [] } : this.#presolved,
      counter,
    );
    yield* this.#moves.improve(x);
    if ((yield* this.#complete(x)) || !(this.#valueAt(start) < Infinity)) return;
    const end = yield* dive(this.lp, yield* this.#gradient(), start, counter);
    if (end) yield* this.#complete(end.map((at, j) => region.isInteger[j] ? Math.round(at) : at));
  }

  /** Holds the integers of `x`, and descends along the other variables. Says whether that is feasible. */
  *#complete(x: Float64Array): Task<boolean> {
    const { region } = this.#presolved, { counter } = this.#env;
    const { n, integers } = region;
    const feasible = yield* repair(region, x, counter);
    if (integers.length > 0) {
      if (feasible) yield* this.offer(x);
      if (integers.length === n) return feasible;
      const box = copyBox(region);
      for (const j of integers) box.lower[j] = box.upper[j] = x[j];
      this.lp.setBox(box);
    }
    const { value, threshold } = this.#incumbent;
    const negligible = value < Infinity ? (value - threshold) / 100 : 0;
    const end = this.#presolved.composite
      ? yield* this.#descendRoughly(x, feasible)
      : yield* descend(this.#objective, this.lp, feasible, x, negligible, counter);
    if (integers.length > 0) this.lp.setBox(region);
    if (end) yield* this.offer(end);
    return end !== undefined;
  }

  /** Where the terms are not plain, the bounds' own points do most of the work. */
  *#descendRoughly(x: Float64Array, feasible: boolean): Task<Float64Array | undefined> {
    const { region, ratios, composite } = this.#presolved;
    if (!(this.#valueAt(x) < Infinity)) return undefined;
    if (!feasible) {
      yield* this.lp.minimize({ affine: yield* this.#gradient(), weight: 1 });
      return this.lp.hasPoint() ? copyOf(this.lp.x) : undefined;
    }
    const hasSquares = ratios.some(({ apply, weight = 1 }) => apply === "square" && weight > 0);
    if (hasSquares && composite!.worstOf === 0 && region.n <= FEW_VARIABLES) {
      yield* gaussNewton(this.#objective, region, x, this.#env.counter);
    }
    return x;
  }

  /** The gradient of the terms' sum, at the point that was last valued. */
  *#gradient(): Task<Affine> {
    const { region: { n }, ratios } = this.#presolved, values = floats(n);
    yield* findGradient(values, ratios, this.#objective, this.#env.counter);
    return { indices: identity(n), values, constant: 0 };
  }

  /** ∞ beyond a pole, where only an infeasible point can lie. */
  #valueAt(x: Float64Array): number {
    const value = this.#objective.valueAt(x);
    const { denominators } = this.#objective;
    for (let i = 0; i < denominators.length; i++) if (!(denominators[i] > 0)) return Infinity;
    return value;
  }
}
