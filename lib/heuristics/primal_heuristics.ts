/** Turns the points that a relaxation comes across into incumbents. */
import type { Environment } from "../lp/lp.ts";
import { repair, snap } from "../lp/repair.ts";
import { SafeLp } from "../lp/safe_lp.ts";
import { identity } from "../model/affine.ts";
import { clamp, copyBox } from "../model/interval.ts";
import { Objective } from "../model/objective.ts";
import type { Presolved } from "../presolve/presolved.ts";
import type { Task } from "../task.ts";
import { descend } from "./descent.ts";
import { dive } from "./diving.ts";
import { findGradient } from "./gradient.ts";
import type { Incumbent } from "./incumbent.ts";
import { IntegerMoves } from "./integer_moves.ts";

/** Local searches from points that are not the best get this share of the work. */
const HOPEFUL_SHARE = 0.03;
/** Those from a new best point get this share. */
const PROMISING_SHARE = 0.3;
/** A value this near to an integer is rounded without further thought. */
const INTEGRALITY = 1e-9;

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
    this.#objective = new Objective(presolved.ratios);
    this.#x = new Float64Array(presolved.region.n);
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

    const tidy = x.slice();
    const tidied = snap(region, tidy) && this.#valueAt(tidy) <= value + noise;
    for (const candidate of tidied ? [tidy, x] : [x]) {
      if (!(yield* repair(region, candidate, counter))) continue;
      const taken = incumbent.consider(candidate);
      if (counter.spend(incumbent.work)) yield;
      if (taken) return value;
    }
    if (value < incumbent.threshold) this.#value = Infinity;
    return value;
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
    yield* this.#improve(this.#x.slice());
    [this.#value, this.#noise] = [offered, noise];
    this.#spent += counter.work - work;
    return value;
  }

  /** Rounds and moves the integers, and dives if that finds no feasible point. */
  *#improve(x: Float64Array): Task {
    const { region, ratios } = this.#presolved, { counter } = this.#env;
    if (region.integers.length === 0) return void (yield* this.#complete(x));
    const start = x.slice();
    this.#moves ??= yield* IntegerMoves.of(this.#presolved, counter);
    yield* this.#moves.improve(x);
    if ((yield* this.#complete(x)) || !(this.#valueAt(start) < Infinity)) return;
    const gradient = {
      indices: identity(region.n),
      values: new Float64Array(region.n),
      constant: 0,
    };
    yield* findGradient(gradient.values, ratios, this.#objective, counter);
    const end = yield* dive(this.lp, gradient, start, counter);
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
    const end = yield* descend(this.#objective, this.lp, feasible, x, negligible, counter);
    if (integers.length > 0) this.lp.setBox(region);
    if (end) yield* this.offer(end);
    return end !== undefined;
  }

  /** ∞ beyond a pole, where only an infeasible point can lie. */
  #valueAt(x: Float64Array): number {
    const value = this.#objective.valueAt(x);
    const { denominators } = this.#objective;
    for (let i = 0; i < denominators.length; i++) if (!(denominators[i] > 0)) return Infinity;
    return value;
  }
}
