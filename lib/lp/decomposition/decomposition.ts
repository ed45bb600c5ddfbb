/**
 * Dantzig–Wolfe decomposition, for an LP whose cost and links see x only through a few functions.
 *
 * Those functions are dense, and in a basis they would make every step touch every variable. Here
 * they stay in a tiny master LP over known vertices of the region. Its weights on them give a linear
 * cost, whose least over the region alone is both a new vertex and a bound. The vertices serve every
 * later solve, so that one which needs only a rough answer takes few steps, or none.
 */
import { identity } from "../../model/affine.ts";
import { type Box, copyBox } from "../../model/interval.ts";
import type { Task, WorkCounter } from "../../task.ts";
import type { Combination } from "../combination.ts";
import type { Claim, Engine, Lp } from "../lp.ts";
import { Core } from "./core.ts";
import { dot, Master } from "./master.ts";
import { Pricing } from "./pricing.ts";

/** The master's weights swing widely, so the best so far keep this share in those that are tried. */
const SMOOTHING = 0.5;
/** A vertex is new if it beats the known ones by this share of its terms: more than their rounding. */
const NEW_VERTEX = 1e-13;
/** A solve counts as failed after this many vertices for each free function. */
const MOST_ROUNDS = 100;

/** Weights on the free functions and the links, and the least of the Lagrangian's part without x. */
interface Multipliers {
  readonly weights: Float64Array;
  readonly rest: number;
}

export class Decomposition implements Engine {
  readonly stopsEarly = true;
  readonly #lp: Lp;
  readonly #counter: WorkCounter;
  readonly #master: Master;
  readonly #core?: Core;
  /** The box that the vertices lie in. */
  readonly #box: Box;
  #pricing: Pricing;
  #boxVersion = -1;
  /** How much more the latest bound could lag; undefined if it used no weights. */
  #spare?: number;

  constructor(lp: Lp, counter: WorkCounter) {
    this.#lp = lp;
    this.#counter = counter;
    this.#master = new Master(lp, counter);
    if (Core.suits(lp)) this.#core = new Core(lp);
    this.#pricing = new Pricing(lp, identity(lp.region.n), counter);
    this.#box = copyBox(lp.box);
  }

  *solve(): Task<Claim> {
    const lp = this.#lp, master = this.#master;
    if (this.#boxVersion !== lp.boxVersion) this.#followBox();
    this.#spare = undefined;
    if (master.isEmpty()) {
      const weights = this.#firstWeights(), claim = yield* this.#price(weights);
      if (claim === "infeasible") this.#publish(weights.fill(0));
      if (claim !== "optimal") return claim === "infeasible" ? claim : "failed";
    }

    // With no weights at all, the bound is what the ranges give.
    lp.weight.fill(0);
    let best: Multipliers | undefined,
      bound = this.#costAt((v) => lp.cost[v] > 0 ? lp.lower : lp.upper);
    const functions = lp.firstLink - lp.firstFreeAffine;
    let smoothing = SMOOTHING;
    for (let round = 0; round < MOST_ROUNDS * (functions + 1); round++) {
      const claim = yield* master.solve();
      if (claim !== "optimal" && claim !== "infeasible") break;
      const weights = master.lp.weight.slice(master.lp.firstFreeAffine);
      const known = master.least(weights);
      if (claim === "infeasible") {
        if ((yield* this.#price(weights)) !== "optimal") break;
        const isProved = dot(weights, this.#pricing.image) + this.#rayRest(weights) > 0;
        if (this.#pricing.isCutShort || (!isProved && this.#beats(weights, known))) continue;
        this.#publish(weights);
        return claim;
      }

      const cost = this.#costAt(() => lp.value), leeway = lp.leeway();
      if (cost - bound <= leeway) return yield* this.#finish(leeway - (cost - bound));
      const own = { weights, rest: cost - known };
      const tried = best && smoothing > 0 ? blend(best, own, smoothing) : own;
      if ((yield* this.#price(tried.weights)) !== "optimal") break;
      const reached = dot(tried.weights, this.#pricing.image) + tried.rest;
      const { isCutShort } = this.#pricing;
      if (reached > bound && !isCutShort) {
        [best, bound] = [tried, reached];
        this.#publish(tried.weights);
      }
      const isNew = this.#beats(weights, known);
      if (cost - bound <= leeway || (!isNew && tried === own && !isCutShort)) {
        return yield* this.#finish(leeway - (cost - bound));
      }
      smoothing = isNew ? SMOOTHING : 0;
    }
    return "failed";
  }

  admit(prices: Combination): boolean {
    const core = this.#core, pricing = this.#pricing;
    if (!core || this.#spare === undefined) return false;
    const isShort = core.observe(prices, pricing) > this.#spare;
    const variables = isShort ? core.widened(pricing) : core.narrowed(pricing);
    this.#counter.spend(3 * prices.liveCount);
    if (!variables || variables.length === pricing.variables.length) return false;
    this.#pricing = new Pricing(this.#lp, variables, this.#counter, pricing);
    return isShort;
  }

  recover(): boolean {
    return false;
  }

  #followBox(): void {
    const { box, region: { n } } = this.#lp, { lower, upper } = this.#box, shrunk: number[] = [];
    let changed = false, hasNewFloor = false;
    for (let j = 0; j < n; j++) {
      if (box.lower[j] === lower[j] && box.upper[j] === upper[j]) continue;
      if (box.lower[j] > lower[j] || box.upper[j] < upper[j]) shrunk.push(j);
      hasNewFloor ||= lower[j] === 0 && box.lower[j] !== 0;
      lower[j] = box.lower[j];
      upper[j] = box.upper[j];
      changed = true;
    }
    const { variables } = this.#pricing;
    // A variable that is left out must be able to rest at zero, on its lower bound.
    if (hasNewFloor && variables.length < n) {
      this.#pricing = new Pricing(this.#lp, identity(n), this.#counter, this.#pricing);
    } else if (changed) this.#pricing.setBox(box);
    this.#master.confine(this.#box, shrunk);
    this.#boxVersion = this.#lp.boxVersion;
    this.#counter.spend(2 * n + 100 * shrunk.length);
  }

  /** A guess at the weights: each free function by the links that bound the extras from below. */
  #firstWeights(): Float64Array {
    const { lower, linkStart, linkIndex, linkCoefficient, firstFreeAffine, firstLink, size } =
      this.#lp;
    const weights = new Float64Array(size - firstFreeAffine);
    for (let link = firstLink; link < size; link++) {
      const first = linkStart[link - firstLink], lead = linkCoefficient[first];
      if (lower[link] === -Infinity || !(lead > 0)) continue;
      for (let e = first; e < linkStart[link - firstLink + 1]; e++) {
        const f = linkIndex[e] - firstFreeAffine;
        if (f >= 0) weights[f] -= linkCoefficient[e] / lead;
      }
    }
    return weights;
  }

  /** Minimises Σ weight · function over the region, and gives the master the vertex. */
  *#price(weights: Float64Array): Task<Claim> {
    const claim = yield* this.#pricing.solve(weights), { vertex, image } = this.#pricing;
    if (claim === "optimal") this.#master.add(vertex, image);
    return claim;
  }

  /** Whether the latest vertex does better under these weights than the `known` least. */
  #beats(weights: Float64Array, known: number): boolean {
    const size = this.#pricing.image.reduce(
      (sum, value, f) => sum + Math.abs(weights[f] * value),
      0,
    );
    return dot(weights, this.#pricing.image) < known - NEW_VERTEX * size;
  }

  /** The LP's cost, with each index taken from the list that `source` names for it. */
  #costAt(source: (v: number) => Float64Array): number {
    const { cost, firstLink } = this.#lp;
    let sum = 0;
    for (let v = 0; v < firstLink; v++) if (cost[v] !== 0) sum += cost[v] * source(v)[v];
    return sum;
  }

  /** The part without x of a Lagrangian that has no cost: its least over the indices' ranges. */
  #rayRest(weights: Float64Array): number {
    const {
      lower,
      upper,
      linkStart,
      linkIndex,
      linkCoefficient,
      firstFreeAffine,
      firstLink,
      size,
    } = this.#master.lp;
    const slope = new Float64Array(size);
    for (let v = firstFreeAffine; v < size; v++) {
      const weight = weights[v - firstFreeAffine];
      slope[v] -= weight;
      if (v < firstLink) continue;
      for (let e = linkStart[v - firstLink]; e < linkStart[v - firstLink + 1]; e++) {
        slope[linkIndex[e]] += weight * linkCoefficient[e];
      }
    }
    // Towards an infinite end, the master has left no slope but rounding.
    return slope.reduce((sum, rate, v) => {
      const end = rate > 0 ? lower[v] : upper[v];
      return Number.isFinite(end) ? sum + rate * end : sum;
    }, 0);
  }

  /** Gives the LP these weights, and those on the rows that the pricing LP found for them. */
  #publish(weights: Float64Array): void {
    const { weight, firstAffine, firstFreeAffine } = this.#lp;
    weight.set(this.#pricing.lp.weight, firstAffine);
    this.#spare = 0;
    weight.set(weights, firstFreeAffine);
  }

  *#finish(spare: number): Task<Claim> {
    if (this.#spare !== undefined) this.#spare = Math.max(spare, 0);
    if (this.#counter.spend(this.#master.blend(this.#lp.x))) yield;
    return "optimal";
  }
}

/** The part without x is concave in the weights, so it is at least the blend of its two values. */
function blend(first: Multipliers, second: Multipliers, share: number): Multipliers {
  const mix = (a: number, b: number): number => share * a + (1 - share) * b;
  return {
    weights: first.weights.map((weight, f) => mix(weight, second.weights[f])),
    rest: mix(first.rest, second.rest),
  };
}
