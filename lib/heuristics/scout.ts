/** Turns the points that a relaxation comes across into incumbents. */
import { Program } from "../lp/program.ts";
import type { Context } from "../lp/table.ts";
import { clamp, copyBox } from "../model/interval.ts";
import { Objective } from "../model/objective.ts";
import type { Prepared } from "../prepare/prepared.ts";
import type { Incumbent } from "../search/incumbent.ts";
import type { Task } from "../task.ts";
import { descend } from "./descent.ts";
import { dust, repair } from "./repair.ts";
import { WholeMoves } from "./whole_moves.ts";

/** Local searches from points that are not the best get this share of the work. */
const HOPEFUL_SHARE = 0.03;
/** Those from a new best point get this share. */
const PROMISING_SHARE = 0.3;
/** A value this near to a whole number is rounded without further thought. */
const WHOLE = 1e-9;

export class Scout {
  readonly #prepared: Prepared;
  readonly #incumbent: Incumbent;
  readonly #context: Context;
  readonly #objective: Objective;
  readonly #x: Float64Array;
  #program?: Program;
  #moves?: WholeMoves;
  #spent = 0;
  /** The latest point offered: its value, and the finest gap that can be proved there. */
  #value = Infinity;
  #noise = 0;

  constructor(prepared: Prepared, incumbent: Incumbent, context: Context) {
    this.#prepared = prepared;
    this.#incumbent = incumbent;
    this.#context = context;
    this.#objective = new Objective(prepared.ratios);
    this.#x = new Float64Array(prepared.region.n);
  }

  /** The LP over the whole region, warm from the latest descent. */
  get program(): Program {
    return this.#program ??= new Program(this.#prepared.region, this.#context);
  }

  /** Tries a point that is about feasible, and gives the objective's value there. */
  *offer(point: Float64Array): Task<number> {
    const { region } = this.#prepared, { pace } = this.#context;
    const x = this.#x, objective = this.#objective, incumbent = this.#incumbent;
    for (let j = 0; j < x.length; j++) x[j] = clamp(point[j], region.lower[j], region.upper[j]);
    let whole = true;
    for (const j of region.integers) {
      if (Math.abs(x[j] - Math.round(x[j])) <= WHOLE) x[j] = Math.round(x[j]);
      else whole = false;
    }
    const value = this.#valueAt(x), noise = objective.noise;
    this.#value = whole ? value : Infinity;
    this.#noise = noise;
    if (pace.spend(objective.work)) yield;
    if (!whole || !(value < incumbent.value - noise / 100)) return value;

    const tidy = x.slice();
    const tidied = dust(region, tidy) && this.#valueAt(tidy) <= value + noise;
    for (const candidate of tidied ? [tidy, x] : [x]) {
      if (!(yield* repair(region, candidate, pace))) continue;
      const taken = incumbent.consider(candidate);
      if (pace.spend(incumbent.work)) yield;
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
    const { pace } = this.#context;
    const before = this.#incumbent.threshold;
    const value = yield* this.offer(point);
    const share = value < before ? PROMISING_SHARE : HOPEFUL_SHARE;
    if (this.#spent > share * pace.work) return value;
    const [work, offered, noise] = [pace.work, this.#value, this.#noise];
    yield* this.#improve(this.#x.slice());
    [this.#value, this.#noise] = [offered, noise];
    this.#spent += pace.work - work;
    return value;
  }

  /** Rounds and moves the whole numbers, then descends along the other variables. */
  *#improve(x: Float64Array): Task {
    const { region } = this.#prepared, { pace } = this.#context;
    const { n, integers } = region;
    if (integers.length > 0) {
      this.#moves ??= yield* WholeMoves.of(this.#prepared, pace);
      yield* this.#moves.improve(x);
      yield* this.offer(x);
      if (integers.length === n) return;
      const box = copyBox(region);
      for (const j of integers) box.lower[j] = box.upper[j] = x[j];
      this.program.setBox(box);
    }
    const { value, threshold } = this.#incumbent;
    const negligible = value < Infinity ? (value - threshold) / 100 : 0;
    const feasible = yield* repair(region, x, pace);
    const end = yield* descend(this.#objective, this.program, feasible, x, negligible, pace);
    if (integers.length > 0) this.program.setBox(region);
    if (end) yield* this.offer(end);
  }

  /** ∞ beyond a pole, where only an infeasible point can lie. */
  #valueAt(x: Float64Array): number {
    const value = this.#objective.valueAt(x);
    const { denominators } = this.#objective;
    for (let i = 0; i < denominators.length; i++) if (!(denominators[i] > 0)) return Infinity;
    return value;
  }
}
