/** The relaxation for few ratios: it divides the ranges of the denominators and of the ratios. */
import { clamp, up } from "../../model/interval.ts";
import type { Task } from "../../task.ts";
import { leastRatio } from "../dinkelbach.ts";
import {
  adviseWhole,
  type Cell,
  missesRow,
  Patience,
  type Relaxation,
  type Workshop,
} from "../relaxation.ts";
import { separableBound } from "../separable.ts";
import { capDenominators } from "./ceiling.ts";
import { Cuts } from "./cuts.ts";
import { Narrowing } from "./narrowing.ts";
import { Probing } from "./probing.ts";
import { Space } from "./space.ts";

/** A box is probed again for as long as a round closes this share of its gap. */
const PROGRESS = 0.2;
/** The root's ranges serve every later box, so it gets this many rounds in any case. */
const ROOT_ROUNDS = 3;
const MOST_ROUNDS = 30;
const TANGENT_ROUNDS = 40;
/** ω lies this share of the way from the LP's point to the middle, so never on a face. */
const INWARD = 0.2;

export class Envelope implements Relaxation {
  readonly root: Space;
  readonly mirrored: number[] = [];
  readonly #workshop: Workshop;
  /** The cell, with what is known of the continuous variables but not worth storing. */
  readonly #space: Space;
  readonly #narrowing: Narrowing;
  readonly #patience = new Patience();
  /** The latest LP's point; there, each D, each N/D, and how far the LP's r falls short of that. */
  readonly #x: Float64Array;
  readonly #height: Float64Array;
  readonly #ratio: Float64Array;
  readonly #error: Float64Array;
  #totalError = 0;
  #cuts!: Cuts;
  #probing!: Probing;

  constructor(workshop: Workshop) {
    const { ratios, region, context, sense } = this.#workshop = workshop;
    const { p, firstD, firstR } = this.root = Space.root(workshop);
    this.#space = new Space(region.n, p);
    this.#narrowing = new Narrowing(workshop, this.#space, context.pace);
    ratios.forEach(({ sign }, i) => sign < 0 && this.mirrored.push(firstD + i));
    ratios.forEach((_, i) => sense < 0 && this.mirrored.push(firstR + i));
    this.#x = new Float64Array(region.n);
    this.#height = new Float64Array(p);
    this.#ratio = new Float64Array(p);
    this.#error = new Float64Array(p);
  }

  *bound(cell: Cell): Task<number> {
    const { incumbent, scout, context } = this.#workshop, space = this.#space;
    space.lower.set(cell.lower);
    space.upper.set(cell.upper);
    if (cell.depth === 0) cell.bound = Math.max(yield* this.#openRoot(cell), cell.bound);
    let { bound } = cell;
    if (bound >= incumbent.threshold) return bound;
    const cuts = this.#cuts ??= new Cuts(this.#workshop, space, context), { program } = cuts;
    this.#probing ??= new Probing(space, cuts);
    if (cell.basis) program.restore(cell.basis);

    this.#probing.forget();
    let value = NaN;
    for (let round = 0; round < MOST_ROUNDS; round++) {
      if (round > 0 && !(yield* this.#probe())) return Infinity;
      if (!(yield* this.#narrow())) return Infinity;
      const before = incumbent.threshold - bound;
      bound = Math.max(bound, space.floor());
      if (bound < incumbent.threshold) bound = Math.max(bound, yield* this.#solve());
      if (bound >= incumbent.threshold) return bound;
      if (program.claim !== "optimal") break;

      cell.bound = bound;
      cell.basis = program.save();
      this.#x.set(program.x);
      const slack = up(incumbent.value - program.bound);
      cuts.lagrangian.shrink(slack);
      this.#narrowing.byReducedCost(program.prices, slack);
      value = yield* scout.explore(this.#x);
      if (bound >= incumbent.threshold || scout.meets(bound)) return bound;

      const gap = incumbent.threshold - bound;
      const owed = round < (cell.depth === 0 ? ROOT_ROUNDS : 1);
      // Probing removes only the ratios' error. The rest of the gap is due to fractions.
      if (!(owed || gap < (1 - PROGRESS) * before) || !(this.#totalError > gap / 2)) break;
    }
    if (value < incumbent.threshold && (yield* missesRow(this.#workshop, space))) return Infinity;
    this.#advise(cell, bound, value);
    return bound;
  }

  /** Finds each ratio's least value on the region, and descends from where it is reached. */
  *#openRoot(cell: Cell): Task<number> {
    const { region, ratios, scout, incumbent } = this.#workshop, space = this.#space;
    cell.bound = space.floor();
    const convex = yield* separableBound(this.#workshop);
    if (convex >= incumbent.threshold) return convex;
    for (const [i, ratio] of ratios.entries()) {
      const least = yield* leastRatio(scout.program, ratio);
      if (least === Infinity) return Infinity;
      space.raise(space.firstR + i, least);
      if (scout.program.hasPoint()) yield* scout.explore(scout.program.x);
    }
    if (space.floor() >= incumbent.threshold) return space.floor();
    if (region.rows.length > 0) yield* capDenominators(this.#workshop, space, scout.program);
    return Math.max(convex, space.floor());
  }

  /** The cutoff has a margin, so that no LP is all but infeasible at the incumbent itself. */
  #probe(): Task<boolean> {
    const { value, threshold } = this.#workshop.incumbent;
    const gap = value < Infinity ? value - threshold : 0;
    return this.#probing.round(this.#error, value + gap / 100, 2 * gap);
  }

  /** Everything that shrinks the space without an LP; false if it holds no optimum. */
  *#narrow(): Task<boolean> {
    const { incumbent, region } = this.#workshop, narrowing = this.#narrowing;
    for (let pass = 0; pass < MOST_ROUNDS; pass++) {
      if (!(yield* narrowing.fromVariables())) return false;
      narrowing.alongCurves(this.#cuts.curves);
      this.#space.share(incumbent.value);
      if (this.#space.isEmpty()) return false;
      const fixed = yield* narrowing.fixMonotone();
      if (fixed < 0) return false;
      if (fixed === 0 || region.integers.length === 0) break;
    }
    return true;
  }

  /** Minimises Σ r, adding tangents for as long as convex curves carry much of the error. */
  *#solve(): Task<number> {
    const { incumbent, scout } = this.#workshop, cuts = this.#cuts, { program } = cuts;
    cuts.write(incumbent.value);
    let bound = -Infinity;
    for (let round = 1;; round++) {
      bound = Math.max(bound, yield* cuts.leastSum(incumbent.threshold));
      if (bound >= incumbent.threshold || program.claim !== "optimal") return bound;
      const onCurves = this.#measureErrors();
      if (!(onCurves > this.#totalError / 5) || round === TANGENT_ROUNDS) return bound;
      yield* scout.offer(program.x);
      if (scout.meets(bound) || onCurves < (incumbent.value - incumbent.threshold) / 10) {
        return bound;
      }
      this.#error.forEach((error, i) => {
        const matters = error > 0.01 * onCurves / this.#space.p;
        if (cuts.curves[i] && matters) cuts.addTangent(i, this.#height[i]);
      });
    }
  }

  /** Gives the part of the total error that lies on convex curves. */
  #measureErrors(): number {
    const cuts = this.#cuts, { value, lower, upper } = cuts.program;
    let onCurves = this.#totalError = 0;
    for (let i = 0; i < this.#space.p; i++) {
      const v = cuts.indexOfD(i);
      const height = this.#height[i] = clamp(value[v], lower[v], upper[v]);
      const ratio = this.#ratio[i] = value[v - 1] / height;
      this.#totalError += this.#error[i] = ratio > value[i] ? ratio - value[i] : 0;
      if (cuts.curves[i]) onCurves += this.#error[i];
    }
    return onCurves;
  }

  /** Stores the ranges, and weighs each by its ratio's error. `value` is that of the LP's point. */
  #advise(cell: Cell, bound: number, value: number): void {
    const { region, incumbent } = this.#workshop, space = this.#space;
    const { lower, upper, omega, weights } = cell;
    const keep = (j: number): void => {
      lower[j] = space.lower[j];
      upper[j] = space.upper[j];
      omega[j] = (lower[j] + upper[j]) / 2;
    };
    region.integers.forEach(keep);
    for (let j = space.firstD; j < lower.length; j++) keep(j);

    const worst = this.#error.reduce((a, b) => Math.max(a, b));
    const ofFractions = (incumbent.threshold - value) / 3;
    const stake = Math.min(Math.max(ofFractions, 1e-3 * worst), 1e6 * worst) || 1;
    const fractional = !Number.isNaN(value) && adviseWhole(cell, region, this.#x, stake);
    // A point that is good and whole, yet was not taken, is infeasible and explains nothing.
    const explains = value >= incumbent.threshold && this.#totalError > 0.01 * (value - bound);
    if (fractional || explains) {
      this.#patience.succeed();
      for (let j = space.firstD; j < lower.length; j++) {
        const i = (j - space.firstD) % space.p;
        const at = j < space.firstR ? this.#height[i] : this.#ratio[i];
        omega[j] += (1 - INWARD) * (clamp(at, lower[j], upper[j]) - omega[j]);
        weights[j] = this.#error[i] / space.width(j);
      }
    } else if (this.#patience.fail()) {
      // The LP has not shown where the gap comes from, so the widest ranges are halved.
      for (let j = space.firstD; j < lower.length; j++) {
        const swing = space.width(space.firstR + (j - space.firstD) % space.p);
        weights[j] = swing / space.width(j);
        if (j === space.firstD) {
          for (const k of region.integers) weights[k] = Number.MAX_SAFE_INTEGER * (swing || 1);
        }
      }
    }
  }
}
