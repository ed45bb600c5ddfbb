/**
 * The relaxation for binary ratios of a few variables each: Lagrangian decomposition.
 *
 * Each ratio chooses its own variables, by enumeration, and pays a price for each. The linear part
 * is paid those prices back, so the least values of all the parts add up to a bound, whatever the
 * prices. The best prices give the sum of the ratios' convex hulls. They are sought by coordinate
 * ascent on a smoothed bound, with a temperature that falls with the gap.
 */
import { floats } from "../../arrays.ts";
import type { Term } from "../../lp/lp.ts";
import { SafeLp } from "../../lp/safe_lp.ts";
import { addTo, forEachPair, identity } from "../../model/affine.ts";
import { type Box, clamp, EPSILON, up } from "../../model/interval.ts";
import { EMPTY } from "../../model/propagate.ts";
import { Sum } from "../../model/sum.ts";
import { isCurved, type Presolved, type Quotient } from "../../presolve/presolved.ts";
import { structureOf } from "../../presolve/structure.ts";
import type { Task } from "../../task.ts";
import { adviseCut, missesRow } from "../integers.ts";
import {
  type FocusNode,
  linearTermsOf,
  propagateRows,
  type Relaxation,
  type RelaxationContext,
  type RelaxationKind,
} from "../relaxation.ts";
import { Factor } from "./factor.ts";

/** A table has at most this many variables, and all together at most this many states: 25 MB. */
const MOST_VARIABLES = 16, MOST_STATES = 600_000;
/** The factors' temperatures add up to this share of the gap. */
const WARMTH = 0.5;
/** Before there is a gap to go by, it is taken as this share of the ratios' swing. */
const FIRST_GAP = 0.1;
const SWEEPS = 10, ROOT_SWEEPS = 20;
/** A box is bounded again for as long as that closes this share of its gap. */
const PROGRESS = 0.25;
const MOST_ROUNDS = 20;
/** One step moves a belief by no more than this, so that the weights cannot overflow. */
const LONGEST_STEP = 3;

export const DECOMPOSITION: RelaxationKind = {
  name: "decomposition",
  refusal(problem: Presolved): string | undefined {
    if (!structureOf(problem.region).isBinary) return "takes binary variables only";
    let states = 0;
    for (const ratio of problem.ratios.filter(isCurved)) {
      const { length } = freeVariablesOf(ratio, problem.region);
      states += 2 ** length;
      if (length > MOST_VARIABLES || states > MOST_STATES) {
        return `takes ratios of up to ${MOST_VARIABLES} variables each, with ${MOST_STATES} states in all`;
      }
    }
    return undefined;
  },
  // Tables that each hold most of the variables are no better than enumeration.
  promise({ ratios, region }: Presolved): number {
    const lengths = ratios.filter(isCurved).map((ratio) => freeVariablesOf(ratio, region).length);
    return lengths.length === 0 ? 0 : lengths.every((length) => 2 * length <= region.n) ? 4 : 0;
  },
  create: (context) => new Decomposition(context),
};

function freeVariablesOf({ numerator, denominator }: Quotient, { lower, upper }: Box): number[] {
  const variables: number[] = [];
  forEachPair(numerator, denominator, (j) => lower[j] < upper[j] && variables.push(j));
  return variables;
}

class Decomposition implements Relaxation {
  readonly root: Box;
  readonly #context: RelaxationContext;
  readonly #factors: Factor[] = [];
  /** For each variable, the factors that have it. */
  readonly #holders: Factor[][];
  /** The ratios that are linear, as an LP takes them and as one vector. */
  readonly #lines: Term[];
  readonly #cost: Float64Array;
  #lp!: SafeLp;
  /** The factors' messages, then the rows' multipliers. */
  #messages!: Float64Array;
  #multipliers!: Float64Array;
  /** For each variable: the logarithm of the odds against it, and its factors' temperatures together. */
  readonly #belief: Float64Array;
  readonly #temperature: Float64Array;
  /** How much the bound rises with each variable held at 0, and at 1. */
  readonly #ifZero: Float64Array;
  readonly #ifOne: Float64Array;
  readonly #scratch: Float64Array;
  #swing = 0;

  constructor(context: RelaxationContext) {
    const { region, ratios } = this.#context = context;
    const vector = (): Float64Array => floats(region.n);
    this.root = region;
    this.#holders = Array.from(region.lower, () => []);
    this.#lines = linearTermsOf(ratios.filter((ratio) => !isCurved(ratio)));
    this.#cost = vector();
    for (const { affine, weight } of this.#lines) addTo(this.#cost, weight, affine);
    [this.#belief, this.#temperature, this.#scratch] = [vector(), vector(), vector()];
    [this.#ifZero, this.#ifOne] = [vector(), vector()];
  }

  *bound(node: FocusNode): Task<number> {
    const { incumbent, heuristics, region, env: { counter } } = this.#context;
    if (node.depth === 0) yield* heuristics.explore(region.lower);
    if (!this.#lp) yield* this.#setUp();
    if (node.basis?.length === this.#messages.length) this.#messages.set(node.basis);

    for (let round = 0; round < MOST_ROUNDS; round++) {
      if ((yield* propagateRows(this.#context, node)) === EMPTY) return Infinity;
      const gap = Math.min(incumbent.value - node.bound, FIRST_GAP * this.#swing);
      for (const factor of this.#factors) {
        factor.restrict(node);
        const share = factor.swing / this.#swing + 0.01 / this.#factors.length;
        factor.heat(this.#messages, WARMTH * gap * share);
        if (counter.spend(20 * factor.states + 50)) yield;
      }
      for (let sweeps = node.depth === 0 ? ROOT_SWEEPS : SWEEPS; sweeps > 0; sweeps--) {
        yield* this.#balanceRows(node, round > 0 || sweeps < SWEEPS);
        yield* this.#sweep(node, WARMTH * gap / this.#factors.length);
      }
      if (!this.#messages.every(Number.isFinite)) this.#messages.fill(0);

      const bound = yield* this.#certify(node);
      if (bound > node.bound) node.bound = bound;
      if (node.bound >= incumbent.threshold) return node.bound;
      const isPoint = node.lower.every((low, j) => low === node.upper[j]);
      if (isPoint && (yield* missesRow(this.#context, node))) return Infinity;
      const rounded = this.#belief.map((belief, j) =>
        clamp(+(belief < 0), node.lower[j], node.upper[j])
      );
      yield* heuristics.explore(rounded);
      if (node.bound >= incumbent.threshold || isPoint) return node.bound;
      if (this.#context.tightening && !this.#fix(node, up(incumbent.value - bound))) {
        return Infinity;
      }
      const isLeft = node.lower.some((low, j) => low < node.upper[j]);
      if (isLeft && !(incumbent.value - node.bound < (1 - PROGRESS) * gap)) break;
    }

    for (const j of region.integers) {
      if (node.lower[j] === node.upper[j]) continue;
      const doubt = 1 / (2 + 2 * Math.cosh(this.#belief[j]));
      adviseCut(node, j, 0, doubt * this.#temperature[j] || 1e-100);
    }
    node.basis = Array.from(this.#messages);
    return node.bound;
  }

  *#setUp(): Task {
    const { ratios, region, env } = this.#context;
    let count = 0;
    for (const ratio of ratios.filter(isCurved)) {
      const factor = new Factor(ratio, freeVariablesOf(ratio, region), region, count);
      this.#factors.push(factor);
      for (const j of factor.variables) this.#holders[j].push(factor);
      count += factor.variables.length;
      this.#swing += factor.swing;
      if (env.counter.spend(20 * 2 ** factor.variables.length + 200)) yield;
    }
    this.#swing ||= 1;
    this.#messages = floats(count + region.rows.length);
    this.#multipliers = this.#messages.subarray(count);
    this.#lp = new SafeLp(region, env);
  }

  /**
   * For each free variable in turn, sets the messages so that its factors agree on its odds and the
   * linear part is indifferent to it. That is the exact maximum of the smoothed bound along them.
   * A variable without a factor is given the temperature `own`.
   */
  *#sweep({ lower, upper }: Box, own: number): Task {
    const { region: { n, rows }, env: { counter } } = this.#context;
    const messages = this.#messages, cost = this.#scratch, beliefs: number[] = [];
    cost.set(this.#cost);
    rows.forEach(({ affine }, f) =>
      this.#multipliers[f] && addTo(cost, this.#multipliers[f], affine)
    );
    for (const factor of this.#factors) factor.startSweep();
    for (let j = 0; j < n; j++) {
      if (lower[j] === upper[j]) continue;
      const holders = this.#holders[j];
      let sum = cost[j], temperature = 0, work = 20;
      for (let k = 0; k < holders.length; k++) {
        const factor = holders[k];
        sum += (beliefs[k] = factor.belief()) * factor.temperature -
          messages[factor.firstMessage + factor.free[factor.turn]];
        temperature += factor.temperature;
        work += 40 + 3 * (factor.states >> factor.turn);
      }
      const agreed = this.#belief[j] = sum / (this.#temperature[j] = temperature || own);
      for (let k = 0; k < holders.length; k++) {
        holders[k].advance(
          messages,
          clamp(agreed - beliefs[k], -10 * LONGEST_STEP, 10 * LONGEST_STEP) || 0,
        );
      }
      if (counter.spend(work)) yield;
    }
  }

  /** Moves each row's multiplier, by Newton's steps, until the row holds on average over the beliefs. */
  *#balanceRows({ lower, upper }: Box, hasBeliefs: boolean): Task {
    const { region: { rows }, env: { counter } } = this.#context;
    const belief = this.#belief, temperature = this.#temperature, multipliers = this.#multipliers;
    for (let f = 0; f < rows.length && hasBeliefs; f++) {
      const { affine: { indices, values, constant }, op } = rows[f];
      for (let step = 0; step < 6; step++) {
        let mean = constant, give = 0, fastest = 0;
        for (let k = 0; k < values.length; k++) {
          const j = indices[k], a = values[k];
          if (lower[j] === upper[j]) {
            mean += a * lower[j];
            continue;
          }
          const chance = 1 / (1 + Math.exp(belief[j])), speed = a / temperature[j];
          mean += a * chance;
          give += a * speed * chance * (1 - chance);
          fastest = Math.max(fastest, Math.abs(speed));
        }
        if (counter.spend(30 * values.length + 20)) yield;
        const longest = LONGEST_STEP * 2 ** step / fastest,
          wanted = multipliers[f] + clamp(mean / give, -longest, longest);
        const change = clamp(wanted, op === "<=" ? 0 : -Infinity, op === ">=" ? 0 : Infinity) -
          multipliers[f];
        if (!Number.isFinite(change) || Math.abs(change) * fastest < 0.01) break;
        multipliers[f] += change;
        for (let k = 0; k < values.length; k++) {
          belief[indices[k]] += change * values[k] / temperature[indices[k]];
        }
      }
    }
  }

  /** The factors' least values, and the LP's bound on the linear part less the messages. */
  *#certify(box: Box): Task<number> {
    const { region: { n }, env: { counter } } = this.#context, lp = this.#lp;
    const messages = this.#messages, refund = this.#scratch.fill(0), sum = new Sum();
    let prices = 0;
    this.#ifZero.fill(0);
    this.#ifOne.fill(0);
    for (const factor of this.#factors) {
      sum.add(factor.least(messages, this.#ifZero, this.#ifOne));
      for (const k of factor.free) {
        const j = factor.variables[k], message = messages[factor.firstMessage + k];
        refund[j] -= message;
        prices += (MOST_VARIABLES + this.#holders[j].length) * Math.abs(message);
      }
      if (counter.spend(8 * factor.states + 50)) yield;
    }
    if (sum.total === Infinity) return Infinity;
    lp.setBox(box);
    const affine = { indices: identity(n), values: refund, constant: 0 };
    sum.add(yield* lp.minimize({ affine, weight: 1 }, ...this.#lines));
    return Number.isFinite(sum.total) ? sum.total - 2 * EPSILON * (prices + sum.size) : sum.total;
  }

  /** Fixes each variable whose other value costs more than `slack`; false if both values do. */
  #fix({ lower, upper }: Box, slack: number): boolean {
    const { prices } = this.#lp, limit = slack * (1 + 1e-9);
    for (const j of this.#context.region.integers) {
      if (lower[j] === upper[j]) continue;
      const price = Math.max(prices.sureSlope(j), 0), rises = prices.slope[j] > 0;
      if (this.#ifOne[j] + (rises ? price : 0) > limit) upper[j] = 0;
      if (this.#ifZero[j] + (rises ? 0 : price) > limit) lower[j] = 1;
      if (lower[j] > upper[j]) return false;
    }
    return true;
  }
}
