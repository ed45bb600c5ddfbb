import { floats } from "../../arrays.ts";
import { identity, valueAt } from "../../model/affine.ts";
import { type Box, clamp, newBox, sizeOn, up } from "../../model/interval.ts";
import { EMPTY } from "../../model/propagate.ts";
import { isCurved, type Presolved } from "../../presolve/presolved.ts";
import { type ConvexTerm, convexTermOf } from "../../presolve/shift.ts";
import { type Cardinality, countsWithin, structureOf } from "../../presolve/structure.ts";
import type { Task } from "../../task.ts";
import { adviseCut, fixByReducedCost, fractionalIn, missesRow } from "../integers.ts";
import {
  type FocusNode,
  propagateRows,
  type Relaxation,
  type RelaxationContext,
  type RelaxationKind,
} from "../relaxation.ts";
import { Bundle } from "../bundle.ts";
import { Restriction } from "./restriction.ts";
import { Separation } from "./separation.ts";

/** The relaxation for binary variables: cutting planes in the space of the variables alone. */

/** A box gets up to this many planes, and the root this many. */
const MOST_ROUNDS = 12, ROOT_ROUNDS = 60;
/** Planes are made this share of the way from the last such point to the LP's, which steadies them. */
const STEP = 0.25;
/** Rounds end once further planes could close no more than this share of the gap. */
const STALLED = 0.2;
/** The ratios are restricted afresh once this share of the free variables has been fixed. */
const MANY_FIXED = 0.1;

export const BINARY: RelaxationKind = {
  name: "binary",
  refusal: ({ region }) => structureOf(region).isBinary ? undefined : "takes binary variables only",
  // Its planes are tight where the terms are convex or few variables are chosen. Its boxes are
  // cheaper than the envelope's, which counts where the ratios are many.
  promise({ ratios, region }: Presolved): number {
    const curved = ratios.filter(isCurved), [cardinality] = structureOf(region).cardinalities;
    if (curved.length === 0) return 0;
    const chosen = region.n - (cardinality ? cardinality.members.length - cardinality.most : 0);
    if (2 * chosen <= region.n || curved.every((ratio) => convexTermOf(ratio, region))) return 3;
    return 2 * region.n <= curved.length ? 1.5 : 0.7;
  },
  create: (context) => new Binary(context),
};

/** After the variables comes one coordinate more if there is a cardinality constraint: its count. */
class Binary implements Relaxation {
  readonly root: Box;
  readonly learns: boolean = true;
  readonly #context: RelaxationContext;
  readonly #cardinality?: Cardinality;
  /** Where the latest plane was made. */
  readonly #centre: Float64Array;
  #terms!: (ConvexTerm | undefined)[];
  #separation!: Separation;
  #bundle!: Bundle;
  /** The ratios on the region, on what the root left of it, and on the box in hand. */
  #all!: Restriction;
  #core!: Restriction;
  #ratios!: Restriction;

  constructor(context: RelaxationContext) {
    const { region } = this.#context = context;
    const cardinality = this.#cardinality = structureOf(region).cardinalities[0];
    const { lower, upper } = this.root = newBox(region.n + (cardinality ? 1 : 0));
    lower.set(region.lower);
    upper.set(region.upper);
    if (cardinality) [lower[region.n], upper[region.n]] = [cardinality.fewest, cardinality.most];
    this.#centre = floats(region.n);
  }

  *bound(node: FocusNode): Task<number> {
    const { incumbent, heuristics, region, env: { counter } } = this.#context;
    if (node.depth === 0) yield* heuristics.explore(region.lower);
    if (!this.#bundle) yield* this.#setUp();
    const bundle = this.#bundle,
      { lp } = bundle,
      separation = this.#separation,
      centre = this.#centre;
    let free = yield* this.#restrict(node, this.#core.covers(node) ? this.#core : this.#all);
    if (free < 0) return Infinity;
    this.#startCentre(node);
    bundle.clear();

    for (
      let round = 0, ceiling = Infinity;
      round < (node.depth === 0 ? ROOT_ROUNDS : MOST_ROUNDS);
      round++
    ) {
      yield* separation.separate(this.#ratios, centre, counter);
      const plane = {
        indices: identity(region.n),
        values: separation.slope,
        constant: separation.constant,
      };
      if (free === 0) return yield* this.#boundPoint(node, plane.constant);
      if (!Number.isFinite(sizeOn(plane, node))) break;
      if (round > 0) ceiling = Math.min(ceiling, valueAt(plane, centre));
      bundle.add(plane.values, plane.constant);
      const bound = yield* lp.solve(incumbent.threshold);
      if (bound > node.bound) node.bound = bound;
      if (node.bound >= incumbent.threshold) return node.bound;
      if (lp.claim !== "optimal") break;

      const { x } = lp;
      if (fractionalIn(x, node, region.integers).length === 0) yield* heuristics.offer(x);
      for (let j = 0; j < centre.length; j++) centre[j] += STEP * (x[j] - centre[j]);
      if (
        this.#context.tightening && this.#fix(node, up(incumbent.value - bound)) > MANY_FIXED * free
      ) {
        free = yield* this.#restrict(node, this.#ratios);
        if (free < 0) return Infinity;
        ceiling = Infinity;
      }
      for (let j = 0; j < centre.length; j++) {
        centre[j] = clamp(centre[j], node.lower[j], node.upper[j]);
      }
      const stalled = node.depth === 0 ? STALLED / 10 : STALLED;
      if (ceiling - node.bound < stalled * (incumbent.threshold - node.bound)) break;
    }
    if (node.depth === 0) this.#core = this.#all.blank().restrict(this.#all, node);
    yield* heuristics.explore(centre.map(Math.round));
    return yield* this.#advise(node);
  }

  *#setUp(): Task {
    const context = this.#context, { ratios, region, env } = context;
    this.#terms = [];
    for (const ratio of ratios) {
      this.#terms.push(convexTermOf(ratio, region));
      if (env.counter.spend(10 * ratio.denominator.values.length + 20)) yield;
    }
    this.#all = this.#core = yield* Restriction.of(context, this.#terms, env.counter);
    this.#ratios = this.#all.blank();
    this.#separation = new Separation(context, this.#terms, this.#cardinality?.members ?? []);
    this.#bundle = new Bundle(region, env);
  }

  /** Brings the ratios and their ranges to the box. Gives how many variables are free; −1 if it is empty. */
  *#restrict(node: FocusNode, source: Restriction): Task<number> {
    const { region: { n }, env: { counter } } = this.#context, { lower, upper } = node;
    if ((yield* propagateRows(this.#context, node)) === EMPTY) return -1;
    let members = 0, ones = 0, free = 0;
    for (const j of this.#cardinality?.members ?? []) {
      ones += lower[j];
      members += upper[j] - lower[j];
    }
    const count = this.#cardinality
      ? {
        low: Math.max(Math.ceil(lower[n]) - ones, 0),
        high: Math.min(Math.floor(upper[n]) - ones, members),
      }
      : { low: 0, high: 0 };
    if (count.low > count.high) return -1;
    if (counter.spend(3 * source.entries + 10 * n)) yield;
    const ratios = this.#ratios.restrict(source, node);
    for (let i = 0; i < this.#terms.length; i++) {
      if (this.#terms[i]) continue;
      this.#separation.ranges.update(ratios, i, members, count);
      if (counter.spend(25 * (ratios.start[i + 1] - ratios.start[i]) + 20)) yield;
    }
    this.#bundle.lp.setBox(node);
    for (let j = 0; j < n; j++) free += upper[j] - lower[j];
    return free;
  }

  /** Starts from where the parent ended, or else near the best point. */
  #startCentre({ lower, upper, basis: saved }: FocusNode): void {
    const centre = this.#centre, { x } = this.#context.incumbent;
    if (saved) centre.fill(0);
    else centre.forEach((_, j) => centre[j] = x ? x[j] : 0.5);
    for (let k = 0; saved && k < saved.length; k += 2) centre[saved[k]] = saved[k + 1];
    for (let j = 0; j < centre.length; j++) centre[j] = clamp(centre[j], lower[j], upper[j]);
  }

  /** The box is one point, at which the plane is the objective but for rounding. */
  *#boundPoint(node: FocusNode, value: number): Task<number> {
    if (yield* missesRow(this.#context, node)) return Infinity;
    yield* this.#context.heuristics.offer(node.lower);
    return value;
  }

  /** Fixes variables, and limits the count, by what the LP's prices allow. Gives how many are newly fixed. */
  #fix(node: FocusNode, slack: number): number {
    const { region: { n, integers } } = this.#context,
      { lp } = this.#bundle,
      { lower, upper } = node;
    const cardinality = this.#cardinality, price = cardinality ? lp.weight[1 + cardinality.row] : 0;
    let fixed = 0;
    if (price !== 0) {
      const reach = up(slack / Math.abs(price));
      const { low, high } = countsWithin(cardinality!, { low: -reach, high: reach });
      if (low > lower[n] || high < upper[n]) fixed += n;
      [lower[n], upper[n]] = [Math.max(lower[n], low), Math.min(upper[n], high)];
    }
    if (fixByReducedCost(node, integers, lp.prices, slack)) lp.setBox(node);
    const { box } = this.#ratios;
    for (let j = 0; j < n; j++) fixed += box.upper[j] - box.lower[j] - (upper[j] - lower[j]);
    return fixed;
  }

  /** Weighs each free variable by its part in the plane: its value times the slope along it. */
  *#advise(node: FocusNode): Task<number> {
    const centre = this.#centre, { slope } = this.#separation, saved: number[] = [];
    const { incumbent } = this.#context, { lower, upper } = node;
    let steepest = 0;
    for (let j = 0; j < centre.length; j++) {
      if (lower[j] < upper[j]) steepest = Math.max(steepest, Math.abs(slope[j]) || 1e-100);
    }
    // Fixing may have left one point, which no plane has been made for.
    if (steepest === 0) return yield* this.bound(Object.assign(node, { depth: node.depth || 1 }));
    const gap = Math.min(incumbent.threshold - node.bound, 1e3 * steepest) || 1;
    for (let j = 0; j < centre.length; j++) {
      if (lower[j] === upper[j]) continue;
      const at = centre[j];
      if (at > 1e-3) saved.push(j, at);
      adviseCut(node, j, 0, gap * (at + 1e-6) * ((Math.abs(slope[j]) / steepest || 0) + 1e-3));
    }
    node.basis = saved;
    return node.bound;
  }
}
