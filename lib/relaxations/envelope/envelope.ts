/** The relaxation for few ratios: it divides the ranges of the denominators and of the ratios. */
import { floats } from "../../arrays.ts";
import { gainOf } from "../../model/gain.ts";
import { up } from "../../model/interval.ts";
import { EMPTY } from "../../model/propagate.ts";
import { best } from "../../select.ts";
import type { Task } from "../../task.ts";
import { leastRatio } from "../dinkelbach.ts";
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
import { capDenominators } from "./ceiling.ts";
import { CutRounds, suitsCutRounds } from "./cut_rounds.ts";
import { Cuts } from "./cuts.ts";
import { LiftedBox } from "./lifted_box.ts";
import { placeCut } from "./omega.ts";
import { Propagation } from "./propagation.ts";
import { Tightening } from "./tightening.ts";

/** With more ratios than this, and than variables, it is only the last resort. */
const MANY_RATIOS = 100;
/** A box is tightened again for as long as a round closes this share of its gap. */
const PROGRESS = 0.2;
/** The same where there are diagonals, which a cut would lose. */
const DIAGONAL_PROGRESS = 0.05;
/** The root's ranges serve every later box, so it gets this many rounds in any case. */
const ROOT_ROUNDS = 3;
const MOST_ROUNDS = 30;
const TANGENT_ROUNDS = 40;
/** Up to this many fractional variables of a box, other than switches, are tried by strong branching. */
const MOST_TRIED = 8;
/**
 * Until pseudocosts say otherwise, a fractional switch is worth this many times the largest
 * error. What it switches off is often the cause of that error, which its LP gain does not show.
 */
const SWITCH_LEAD = 3;

export const ENVELOPE: RelaxationKind = {
  name: "envelope",
  refusal: () => undefined,
  // Its LP has rows for each ratio, and it takes several LPs for each.
  promise: ({ ratios, region }) => ratios.length > MANY_RATIOS && ratios.length > region.n ? 0 : 1,
  create: (context) => new Envelope(context),
};

class Envelope implements Relaxation {
  readonly root: LiftedBox;
  readonly mirrored: number[] = [];
  readonly learns: boolean;
  readonly #context: RelaxationContext;
  /** The node, with what is known of the continuous variables but not worth storing. */
  readonly #lifted: LiftedBox;
  readonly #propagation: Propagation;
  /** The binary variables that are in no denominator, so that dividing those does not settle them. */
  readonly #switches: Set<number>;
  readonly #rounds?: CutRounds;
  readonly #failures = new FailureBudget();
  /** The latest LP's point; there, each D, each N/D, and how far the LP's r falls short of that. */
  readonly #x: Float64Array;
  readonly #height: Float64Array;
  readonly #ratio: Float64Array;
  readonly #error: Float64Array;
  #totalError = 0;
  #cuts!: Cuts;
  #tightening!: Tightening;

  constructor(context: RelaxationContext) {
    const { ratios, region, env, sense } = this.#context = context;
    const { p, firstD, firstR } = this.root = LiftedBox.root(context);
    if (context.tightening && suitsCutRounds(context)) this.#rounds = new CutRounds(context);
    this.learns = region.integers.length > 0;
    this.#switches = new Set(region.integers.filter((j) => this.root.width(j) === 1));
    for (const { denominator: { indices, values } } of this.#switches.size > 0 ? ratios : []) {
      values.forEach((d, k) => d !== 0 && this.#switches.delete(indices[k]));
    }
    this.#lifted = new LiftedBox(region.n, p);
    this.#propagation = new Propagation(context, this.#lifted, env.counter);
    ratios.forEach(({ sign }, i) => sign < 0 && this.mirrored.push(firstD + i));
    ratios.forEach((_, i) => sense < 0 && this.mirrored.push(firstR + i));
    this.#x = floats(region.n);
    this.#height = floats(p);
    this.#ratio = floats(p);
    this.#error = floats(p);
  }

  *bound(node: FocusNode): Task<number> {
    const { incumbent, heuristics, region, ratios, tightening, env } = this.#context;
    const lifted = this.#lifted;
    lifted.lower.set(node.lower);
    lifted.upper.set(node.upper);
    if (node.depth === 0) node.bound = Math.max(yield* this.#openRoot(node), node.bound);
    else yield* this.#confine(node);
    let { bound } = node;
    if (bound >= incumbent.threshold) return bound;
    this.#cuts ??= new Cuts({ ratios, region: this.#rounds?.region ?? region }, lifted, env);
    const cuts = this.#cuts, { lp } = cuts;
    this.#tightening ??= new Tightening(lifted, cuts);
    if (node.basis) lp.restore(node.basis);

    this.#tightening.forget();
    let value = NaN;
    for (let round = 0; round < MOST_ROUNDS; round++) {
      if (round > 0 && !(yield* this.#tightening.under(this.#error, incumbent))) return Infinity;
      if (!(yield* this.#propagate())) return Infinity;
      const before = incumbent.threshold - bound;
      bound = Math.max(bound, lifted.floor());
      if (bound < incumbent.threshold) bound = Math.max(bound, yield* this.#solve());
      if (bound >= incumbent.threshold) return bound;
      if (lp.claim !== "optimal") break;

      node.bound = bound;
      node.basis = lp.save();
      this.#x.set(lp.x);
      const slack = up(incumbent.value - lp.bound);
      if (tightening) {
        cuts.lagrangian.shrink(slack);
        fixByReducedCost(lifted, region.integers, lp.prices, slack);
      }
      value = yield* heuristics.explore(this.#x);
      if (bound >= incumbent.threshold || heuristics.meets(bound)) return bound;
      // A fractional switch is settled by one cut, which costs less than a round.
      if (!tightening || fractionalIn(this.#x, lifted, [...this.#switches]).length > 0) break;

      const gap = incumbent.threshold - bound;
      const owed = round < (node.depth === 0 ? ROOT_ROUNDS : 1);
      const progress = cuts.diagonals ? DIAGONAL_PROGRESS : PROGRESS;
      // Bound tightening removes only the ratios' error. The rest of the gap is due to fractions.
      if (!(owed || gap < (1 - progress) * before) || !(this.#totalError > gap / 2)) break;
    }
    if (value < incumbent.threshold && (yield* missesRow(this.#context, lifted))) return Infinity;
    yield* this.#advise(node, bound, value);
    return bound;
  }

  /** Finds each ratio's least value on the region, and descends from where it is reached. */
  *#openRoot(node: FocusNode): Task<number> {
    const { region, ratios, heuristics, incumbent } = this.#context, lifted = this.#lifted;
    node.bound = lifted.floor();
    const convex = yield* separableBound(this.#context);
    if (convex >= incumbent.threshold) return convex;
    yield* this.#confine(node);
    if (this.#rounds?.isComplete) return Math.max(convex, lifted.floor());
    for (const [i, ratio] of ratios.entries()) {
      const offer = incumbent.x ? undefined : (x: Float64Array) => heuristics.offer(x);
      const least = yield* leastRatio(heuristics.lp, ratio, offer);
      if (least === Infinity) return Infinity;
      lifted.raise(lifted.firstR + i, least);
      if (heuristics.lp.hasPoint()) yield* heuristics.explore(heuristics.lp.x);
    }
    if (lifted.floor() >= incumbent.threshold) return lifted.floor();
    if (region.rows.length > 0) yield* capDenominators(this.#context, lifted, heuristics.lp);
    return Math.max(convex, lifted.floor());
  }

  /** Narrows the node to what the objective's cut leaves. A resumed search makes it at its first box. */
  *#confine(node: FocusNode): Task {
    const lifted = this.#lifted, rounds = this.#rounds;
    if (!rounds) return;
    yield* rounds.runOnce();
    for (let j = lifted.firstD; j < lifted.lower.length; j++) {
      lifted.raise(j, rounds.ranges.lower[j]);
      lifted.cap(j, rounds.ranges.upper[j]);
    }
    node.bound = Math.max(node.bound, rounds.bound);
  }

  /** Everything that shrinks the lifted box without an LP; false if it holds no optimum. */
  *#propagate(): Task<boolean> {
    const { incumbent, region } = this.#context, propagation = this.#propagation;
    for (let pass = 0; pass < MOST_ROUNDS; pass++) {
      const byRows = pass === 0 && region.integers.length > 0;
      if (byRows && (yield* propagateRows(this.#context, this.#lifted)) === EMPTY) return false;
      if (!(yield* propagation.fromVariables())) return false;
      propagation.alongCurves(this.#cuts.curves);
      if (!this.#context.tightening) return !this.#lifted.isEmpty();
      this.#lifted.share(incumbent.value);
      if (this.#lifted.isEmpty()) return false;
      const fixed = yield* propagation.fixMonotone();
      if (fixed < 0) return false;
      if (fixed === 0 || region.integers.length === 0) break;
    }
    return true;
  }

  /** Minimises Σ r, adding tangents for as long as convex curves carry much of the error. */
  *#solve(): Task<number> {
    const { incumbent, heuristics } = this.#context, cuts = this.#cuts, { lp } = cuts;
    cuts.write(incumbent.value);
    let bound = -Infinity;
    for (let round = 1;; round++) {
      bound = Math.max(bound, yield* cuts.leastSum(incumbent.threshold));
      if (bound >= incumbent.threshold || lp.claim !== "optimal") return bound;
      const onCurves = this.#measureErrors();
      if (!(onCurves > this.#totalError / 5) || round === TANGENT_ROUNDS) return bound;
      yield* heuristics.offer(lp.x);
      if (heuristics.meets(bound) || onCurves < (incumbent.value - incumbent.threshold) / 10) {
        return bound;
      }
      this.#error.forEach((error, i) => {
        const matters = error > 0.01 * onCurves / this.#lifted.p;
        if (cuts.curves[i] && matters) cuts.addTangent(i, this.#height[i]);
      });
    }
  }

  /** Gives the part of the total error that lies on convex curves. */
  #measureErrors(): number {
    const cuts = this.#cuts;
    cuts.measure(this.#height, this.#ratio, this.#error);
    let onCurves = this.#totalError = 0;
    for (let i = 0; i < this.#lifted.p; i++) {
      this.#totalError += this.#error[i];
      if (cuts.curves[i]) onCurves += this.#error[i];
    }
    return onCurves;
  }

  /** Stores the ranges, and weighs each by its ratio's error. `value` is that of the LP's point. */
  *#advise(node: FocusNode, bound: number, value: number): Task {
    const { region, incumbent } = this.#context, lifted = this.#lifted;
    const { lower, upper, omega, weights } = node;
    const keep = (j: number): void => {
      lower[j] = lifted.lower[j];
      upper[j] = lifted.upper[j];
      omega[j] = (lower[j] + upper[j]) / 2;
    };
    region.integers.forEach(keep);
    for (let j = lifted.firstD; j < lower.length; j++) keep(j);

    const fractional = !Number.isNaN(value) && (yield* this.#adviseIntegers(node, bound, value));
    // A point that is good and integral, yet was not taken, is infeasible and explains nothing.
    const explains = value >= incumbent.threshold && this.#totalError > 0.01 * (value - bound);
    if (fractional || explains) {
      this.#failures.succeed();
      for (let j = lifted.firstD; j < lower.length; j++) {
        const i = (j - lifted.firstD) % lifted.p;
        const at = j < lifted.firstR ? this.#height[i] : this.#ratio[i];
        weights[j] = this.#error[i] * placeCut(node, j, at, j < lifted.firstR);
      }
    } else if (this.#failures.fail()) {
      // The LP has not shown where the gap comes from, so the widest ranges are halved.
      for (let j = lifted.firstD; j < lower.length; j++) {
        const swing = lifted.width(lifted.firstR + (j - lifted.firstD) % lifted.p);
        weights[j] = swing / lifted.width(j);
        if (j === lifted.firstD) {
          for (const k of region.integers) weights[k] = Number.MAX_SAFE_INTEGER * (swing || 1);
        }
      }
    }
  }

  /**
   * Weighs the fractional variables by what the LP gains on each side of them. Its gain says little
   * where the ratios' error hides it, so they also share what the LP's point is better than the best.
   */
  *#adviseIntegers(node: FocusNode, bound: number, value: number): Task<boolean> {
    const { region, incumbent: { threshold } } = this.#context, x = this.#x;
    const lifted = this.#lifted, cuts = this.#cuts;
    const fractional = fractionalIn(x, node, region.integers);
    const worst = this.#error.reduce((a, b) => Math.max(a, b));
    const least = Math.min(Math.max((threshold - value) / 30, 1e-3 * worst), 1e3 * worst) || 1e-100;
    for (const j of fractional) {
      const score = Math.max(least, this.#switches.has(j) ? SWITCH_LEAD * worst : 0);
      adviseCut(node, j, x[j], score * (0.5 + fractionOf(x[j])));
    }
    const most = Math.min(threshold - bound, Math.abs(bound) + this.#totalError);
    const tried = fractional.filter((j) => !this.#switches.has(j));
    for (const j of best(tried, MOST_TRIED, (j) => fractionOf(x[j]))) {
      const sides = yield* boundsBeside(lifted, j, x[j], () => {
        cuts.lp.setBox(lifted);
        return cuts.leastSum(threshold);
      });
      const [below, above] = sides.map((side) => Math.min(side - bound, most));
      adviseCut(node, j, x[j], gainOf(below, above));
      node.bound = Math.max(node.bound, Math.min(...sides));
      if (Math.max(...sides) >= threshold) break;
    }
    return fractional.length > 0;
  }
}
