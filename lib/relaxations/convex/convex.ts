/**
 * The relaxation for convex terms, which divides integers only.
 *
 * With weights on the rows, the Lagrangian falls apart into one convex curve for each variable. Each
 * is minimised on its own, over the integers if the variable is one. An LP over chords suggests the
 * weights, and the minimisers become its new breakpoints.
 */
import { copyOf } from "../../arrays.ts";
import { Combination } from "../../lp/combination.ts";
import { gainOf } from "../../model/gain.ts";
import { type Box, copyBox, EPSILON, up } from "../../model/interval.ts";
import { EMPTY } from "../../model/propagate.ts";
import { Sum } from "../../model/sum.ts";
import type { Presolved } from "../../presolve/presolved.ts";
import { structureOf } from "../../presolve/structure.ts";
import { best } from "../../select.ts";
import type { Task } from "../../task.ts";
import {
  adviseCut,
  boundsBeside,
  fixByReducedCost,
  fractionalIn,
  fractionOf,
  missesRow,
} from "../integers.ts";
import {
  FailureBudget,
  type FocusNode,
  propagateRows,
  type Relaxation,
  type RelaxationContext,
  type RelaxationKind,
} from "../relaxation.ts";
import { separableBound } from "../separable.ts";
import { Segments } from "./segments.ts";
import { type SeparableForm, separableFormOf } from "./separable_form.ts";

/** With more denominators of several variables than this, for each variable, the expansion goes first. */
const ROWS_PER_VARIABLE = 10;
const MOST_ROUNDS = 200;
/** With a fractional point, chords are refined until their error is below this share of the gap. */
const ROUGH = 0.05;
/** Up to this many fractional variables of a box are tried by strong branching, down to this depth. */
const MOST_TRIED = 8, TRIED_DEPTH = 4;

export const CONVEX: RelaxationKind = {
  name: "convex",
  refusal: (problem) =>
    separableFormOf(problem)
      ? undefined
      : "takes only linear terms, convex terms, and ratios that depend on one choice",
  promise(problem: Presolved): number {
    const { region } = problem, { lifted, curves } = separableFormOf(problem)!;
    // Lifted tangents are tighter than its own. And each denominator is a row of its LP.
    if (lifted > 0 && structureOf(region).isBinary) return 0;
    return lifted > ROWS_PER_VARIABLE * region.n
      ? 1.5
      : region.integers.length + curves.length > 0
      ? 5
      : 0;
  },
  create: (context) => new Convex(context),
};

class Convex implements Relaxation {
  readonly root: Box;
  readonly learns: boolean = true;
  readonly #context: RelaxationContext;
  readonly #form: SeparableForm;
  readonly #failures = new FailureBudget();
  /** The node with the ranges of the denominators, and the same with each curve held at its minimiser. */
  #box!: Box;
  #held!: Box;
  #prices!: Combination;
  /** The integers that have no curve. */
  #straight!: number[];
  #segments!: Segments;

  constructor(context: RelaxationContext) {
    this.#form = separableFormOf(this.#context = context)!;
    this.root = context.region;
  }

  /** For a problem that Newton's method has not settled. */
  #setUp(): Segments {
    const { region, curves } = this.#form, curved = new Set(curves.map(({ variable }) => variable));
    [this.#box, this.#held] = [copyBox(region), copyBox(region)];
    this.#prices = new Combination(region.n, region);
    this.#straight = region.integers.filter((j) => !curved.has(j));
    return new Segments(this.#form, this.#context.env);
  }

  *bound(node: FocusNode): Task<number> {
    const { incumbent, heuristics, region: { n, integers } } = this.#context;
    if (node.depth === 0) node.bound = Math.max(node.bound, yield* separableBound(this.#context));
    if (node.bound >= incumbent.threshold) return node.bound;
    const segments = this.#segments ??= this.#setUp(), { lp } = segments, box = this.#box;
    if (!(yield* this.#enter(node))) return Infinity;
    if (node.basis) lp.restore(node.basis);

    const x = segments.x.subarray(0, n);
    let fractional: number[] = [];
    for (let round = 0; round < MOST_ROUNDS; round++) {
      const bound = yield* this.#solve();
      if (bound > node.bound) node.bound = bound;
      if (node.bound >= incumbent.threshold) return node.bound;
      if (lp.claim !== "optimal") return yield* this.#adviseBlindly(node);
      fractional = fractionalIn(x, box, integers);
      if (fractional.length === 0 || round === 0) yield* heuristics.offer(x);
      const gap = incumbent.value < Infinity
        ? incumbent.threshold - node.bound
        : 1e-3 * Math.abs(bound);
      const negligible = Math.max(
        fractional.length > 0 ? ROUGH * gap : 0,
        incumbent.gapAt(bound) / 100,
      );
      const refined = gap > 0 && this.#refine(negligible);
      if (!refined) yield* heuristics.explore(x);
      if (node.bound >= incumbent.threshold) return node.bound;
      this.#shrink(up(incumbent.value - bound));
      if (!refined) break;
    }

    for (const j of integers) [node.lower[j], node.upper[j]] = [box.lower[j], box.upper[j]];
    node.basis = lp.save();
    if (fractional.length === 0) {
      if (heuristics.meets(node.bound)) return node.bound;
      return yield* this.#adviseBlindly(node);
    }
    this.#failures.succeed();
    return yield* this.#advise(node, fractional, copyOf(x));
  }

  /** Copies the node, and bounds the denominators' variables on it; false if it is empty. */
  *#enter(node: FocusNode): Task<boolean> {
    const { region } = this.#form, box = this.#box;
    box.lower.set(region.lower);
    box.upper.set(region.upper);
    box.lower.set(node.lower);
    box.upper.set(node.upper);
    return (yield* propagateRows({ region, env: this.#context.env }, box)) !== EMPTY;
  }

  /** The Lagrangian's bound for the weights of one LP. Leaves each curve's minimiser in `#held`. */
  *#solve(): Task<number> {
    const { region: { rows }, lines, curves } = this.#form, { lp } = this.#segments;
    const { lower, upper } = this.#box, held = this.#held, prices = this.#prices;
    yield* this.#segments.solve(this.#box);
    const ray = lp.claim === "infeasible";
    if (!ray && lp.claim !== "optimal") return -Infinity;
    held.lower.set(lower);
    held.upper.set(upper);
    prices.setBox(held);
    prices.clear();
    for (const { affine, weight } of ray ? [] : lines) prices.add(affine, weight);
    for (let f = 0; f < rows.length; f++) prices.addRow(rows[f], lp.weight[f]);
    const plain = prices.floor();
    if (ray) return plain > 0 ? Infinity : -Infinity;

    const sum = new Sum();
    for (const curve of curves) {
      const j = curve.variable, price = lower[j] < upper[j] ? prices.slope[j] : 0;
      const at = held.lower[j] = held.upper[j] = curve.minimiser(price, lower[j], upper[j]);
      sum.add(curve.leastFrom(at, price, prices.slopeError(j), lower[j], upper[j]));
    }
    sum.add(curves.length > 0 ? prices.floor() : plain);
    if (this.#context.env.counter.spend(2 * prices.work + 200 * curves.length)) yield;
    return Number.isFinite(sum.total) ? sum.total - 2 * EPSILON * sum.size : -Infinity;
  }

  /** Adds the minimisers as breakpoints, unless the LP's point is within `negligible` of their value. */
  #refine(negligible: number): boolean {
    const { curves } = this.#form, segments = this.#segments, held = this.#held.lower;
    const errors = curves.map((curve, k) => {
      const j = curve.variable, price = this.#prices.slope[j];
      return segments.chordAt(k) - curve.valueAt(held[j]) + price * (segments.x[j] - held[j]);
    });
    if (!(errors.reduce((sum, error) => sum + error, 0) > negligible)) return false;
    let refined = false;
    curves.forEach(({ variable }, k) => {
      if (errors[k] > negligible / curves.length / 2 && segments.refine(k, held[variable])) {
        refined = true;
      }
    });
    return refined;
  }

  /** No variable strays further from the Lagrangian's minimiser than `slack` pays for. */
  #shrink(slack: number): void {
    const { lower, upper } = this.#box, prices = this.#prices;
    if (!(slack < Infinity && this.#context.tightening)) return;
    fixByReducedCost(this.#box, this.#straight, prices, slack);
    for (const curve of this.#form.curves) {
      const j = curve.variable, at = this.#held.lower[j];
      if (lower[j] === upper[j]) continue;
      lower[j] = curve.reach(at, lower[j], prices.slope[j], prices.slopeError(j), slack);
      upper[j] = curve.reach(at, upper[j], prices.slope[j], prices.slopeError(j), slack);
    }
  }

  *#advise(node: FocusNode, fractional: number[], x: Float64Array): Task<number> {
    const { incumbent } = this.#context, box = this.#box, { bound } = node;
    const gap = Math.min(incumbent.threshold - bound, Math.abs(bound) || 1);
    const open = fractional.filter((j) => x[j] > box.lower[j] && x[j] < box.upper[j]);
    // Shrinking has cut the LP's point off, so the box is bounded again.
    if (open.length === 0) {
      return yield* this.bound(Object.assign(node, { depth: node.depth || 1 }));
    }
    const tried = node.depth <= TRIED_DEPTH && open.length > 1
      ? best(open, MOST_TRIED, (j) => fractionOf(x[j]))
      : [];
    for (const j of open) {
      adviseCut(node, j, x[j], gap * Math.sqrt(fractionOf(x[j])) * (tried.length > 0 ? 1e-6 : 1));
    }
    for (const j of tried) {
      const [below, above] = (yield* boundsBeside(box, j, x[j], () => this.#solve())).map((side) =>
        Math.min(side - bound, gap)
      );
      adviseCut(node, j, x[j], gainOf(below, above));
    }
    return bound;
  }

  /** The LP has not shown where the gap comes from, so the widest range is halved. */
  *#adviseBlindly(node: FocusNode): Task<number> {
    if (yield* missesRow(this.#context, this.#box)) return Infinity;
    const { lower, upper, omega, weights, bound } = node,
      { unit, isInteger } = this.#context.region;
    if (!this.#failures.fail()) return bound;
    for (let j = 0; j < lower.length; j++) {
      omega[j] = (lower[j] + upper[j]) / 2;
      weights[j] = (isInteger[j] ? 1e3 : 1) / unit[j];
    }
    return bound;
  }
}
