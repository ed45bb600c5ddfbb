import { addTo, valueAt } from "../model/affine.ts";
import { type Box, safeSign } from "../model/interval.ts";
import type { Region } from "../model/region.ts";
import type { Task } from "../task.ts";
import { Combination } from "./combination.ts";
import { exactSign } from "./exact.ts";
import {
  type Basis,
  type Claim,
  type Engine,
  type Environment,
  type Extension,
  Lp,
  type Term,
} from "./lp.ts";

/** A relaxation's part of the Lagrangian: what its own constraints say about the LP's weights. */
export interface Remainder {
  /** A safe lower bound on: the LP's cost (zero for a `ray`), less its weighted free functions. */
  floor(ray: boolean): number;
  /** May change the weights of the free functions first, to ones that it can use. */
  adjustWeights?(ray: boolean): void;
  /** See {@link Lp.leeway}. */
  leeway?(): number;
}

const NO_EXTENSION: Extension = { extras: 0, affines: [], links: [] };

/** What even the smallest solve costs beside its pivots. */
const SOLVE_WORK = 3000;
/** An "optimal" whose safe bound lags its cost by this share of the cost's unit is solved again. */
const SUSPECT_SHORTFALL = 1e-4;

/**
 * A linear program over the region whose answers can be trusted. Engines only suggest weights; the
 * bound is worked out from those in our own arithmetic, and holds whatever an engine says.
 */
export class SafeLp extends Lp {
  /** The Lagrangian's part in x, for the latest weights. */
  readonly prices: Combination;
  /** The latest claim. With `"optimal"` or `"unbounded"`, `x` is about feasible. */
  claim: Claim = "failed";
  /** The safe bound that the latest weights give, which goes with `prices`. */
  bound: number = -Infinity;
  /** The part of that bound which is due to x. */
  floorOfX: number = -Infinity;
  readonly #env: Environment;
  readonly #remainder?: Remainder;
  readonly #makers: ((env: Environment) => Engine)[];
  readonly #engines: Engine[] = [];
  #terms: readonly Term[] = [];

  constructor(region: Region, env: Environment, extension = NO_EXTENSION, remainder?: Remainder) {
    super(region, extension);
    this.#env = env;
    this.#remainder = remainder;
    this.#makers = env.engines(this);
    this.prices = new Combination(region.n, region);
    this.prices.setBox(region);
  }

  /** Sets the range of x. Call it again after changing the box. */
  override setBox(box: Box): void {
    super.setBox(box);
    this.prices.setBox(box);
  }

  /** Makes the objective Σ weight · affine, and solves. */
  minimize(...terms: Term[]): Task<number> {
    this.setObjective(...terms);
    return this.solve();
  }

  setObjective(...terms: Term[]): void {
    this.#terms = terms;
    this.xCost.fill(0);
    for (const { affine, weight } of terms) addTo(this.xCost, weight, affine);
  }

  /**
   * A lower bound on the objective: ∞ if the LP is proved infeasible, −∞ if nothing is proved.
   * It may stop short of the optimum once the bound reaches `enough`.
   */
  *solve(enough: number = Infinity): Task<number> {
    this.#env.counter.lps++;
    for (let e = 0; e < this.#makers.length; e++) {
      const engine = this.#engine(e);
      let attempt = 0;
      do {
        do {
          this.claim = yield* engine.solve();
          this.bound = this.#certify();
          if (this.#env.counter.spend(this.prices.work + 4 * this.size + SOLVE_WORK)) yield;
          if (this.bound >= enough) return this.bound;
        } while (this.#hasWeights() && engine.admit?.(this.prices, this.claim));
        if (this.bound === -Infinity && this.#hasWeights()) this.bound = yield* this.#exactly();
        if (this.#isSettled(engine)) return this.bound;
      } while (engine.recover(attempt++));
    }
    return this.bound;
  }

  override leeway(): number {
    return this.#remainder?.leeway?.() ?? 0;
  }

  /**
   * Whether Σ weight · affine is proved never to be negative. Its least value may be exactly zero, as
   * at the apex of a cone, which no allowance for rounding can show: exact arithmetic then decides.
   */
  *provesNonNegative(...terms: Term[]): Task<boolean> {
    if ((yield* this.minimize(...terms)) >= 0) return true;
    return this.claim === "optimal" &&
      (yield* exactSign(this, terms, this.prices, this.#env.counter, true)) >= 0;
  }

  hasPoint(): boolean {
    return (this.claim === "optimal" || this.claim === "unbounded") && this.bound < Infinity;
  }

  /** The basis of the latest solve, for a later one nearby to start from. */
  save(): Basis | undefined {
    return this.#engine(0).save?.();
  }

  restore(basis: Basis): void {
    this.#engine(0).restore?.(basis);
  }

  #engine(e: number): Engine {
    return this.#engines[e] ??= this.#makers[e](this.#env);
  }

  #hasWeights(): boolean {
    return this.claim === "optimal" || this.claim === "infeasible";
  }

  /**
   * With weights of the right signs, each row adds at most 0 at a feasible point, so the least of
   * the Lagrangian over the box bounds the objective. Without the objective, a positive least value
   * shows that there is no feasible point.
   */
  #certify(): number {
    if (!this.#hasWeights()) return -Infinity;
    const { prices, weight, affines, firstAffine, firstFreeAffine, firstLink, lower, upper } = this;
    const ray = this.claim === "infeasible";
    this.#remainder?.adjustWeights?.(ray);
    prices.clear();
    if (!ray) { for (const term of this.#terms) prices.add(term.affine, term.weight); }
    for (let v = firstAffine; v < firstLink; v++) {
      if (weight[v] === 0) continue;
      const wrongSign = v < firstFreeAffine && (weight[v] > 0 ? upper[v] : lower[v]) !== 0;
      if (wrongSign || !Number.isFinite(weight[v])) weight[v] = 0;
      else if (v < firstFreeAffine) prices.addRow(this.region.rows[v - firstAffine], weight[v]);
      else prices.add(affines[v - firstAffine], weight[v]);
    }
    this.floorOfX = prices.floor();
    const floor = this.floorOfX + (this.#remainder?.floor(ray) ?? 0);
    if (ray) return safeSign(floor) > 0 ? Infinity : -Infinity;
    return Number.isFinite(floor) ? floor : -Infinity;
  }

  /** On an unbounded box any rounding in a slope is fatal, so only the bound's sign is sought. */
  *#exactly(): Task<number> {
    if (this.#remainder) return -Infinity;
    const ray = this.claim === "infeasible";
    const sign = yield* exactSign(this, ray ? [] : this.#terms, this.prices, this.#env.counter);
    if (sign > 0) return ray ? Infinity : Number.MIN_VALUE;
    return sign === 0 && !ray ? 0 : -Infinity;
  }

  #isSettled(engine: Engine): boolean {
    if (this.claim === "unbounded") return this.region.upper.some((u, j) => this.#isOpen(u, j));
    if (this.claim !== "optimal") return this.bound === Infinity;
    if (!(this.bound > Number.MIN_VALUE || (this.bound < 0 && this.bound > -Infinity))) return true;
    let cost = 0;
    let unit = this.costUnit();
    for (let v = 0; v < this.firstLink; v++) cost += this.cost[v] * this.value[v];
    for (const { affine, weight } of this.#terms) cost += weight * valueAt(affine, this.x);
    if (engine.stopsEarly) cost -= this.leeway();
    const shortfall = cost - this.bound - 1e3 * this.prices.allowance - 1e-9 * Math.abs(cost);
    if (shortfall <= SUSPECT_SHORTFALL * unit) return true;
    for (let j = 0; j < this.region.n; j++) unit += Math.abs(this.xCost[j]) * this.unitOf(j);
    return shortfall <= SUSPECT_SHORTFALL * unit;
  }

  #isOpen(upper: number, j: number): boolean {
    return upper - this.region.lower[j] === Infinity;
  }
}
