/** The relaxation for few ratios: it divides the ranges of the denominators and of the ratios. */
import { clamp, down, up } from "../../model/interval.ts";
import { best } from "../../select.ts";
import type { Task } from "../../task.ts";
import { leastRatio } from "../dinkelbach.ts";
import { adviseWhole, type Cell, Patience, type Relaxation, type Workshop } from "../relaxation.ts";
import { separableBound } from "../separable.ts";
import { Cuts } from "./cuts.ts";
import { Narrowing } from "./narrowing.ts";
import { Space } from "./space.ts";

// deno-lint-ignore no-explicit-any
const T: any = (globalThis as any).T ?? {};
const PROBED = T.probed ?? 99;
const ROUNDS = T.rounds ?? 1;
const ROOT_ROUNDS = T.rootRounds ?? 3;
const PROGRESS = T.progress ?? 0.3;
const MASK = T.mask ?? 15;
const TANGENT_ROUNDS = 40;
/** ω lies this share of the way from the LP's point to the middle, so never on a face. */
const INWARD = T.inward ?? 0.2;

export class Envelope implements Relaxation {
  readonly root: Space;
  readonly mirrored: number[] = [];
  readonly #workshop: Workshop;
  /** The cell, with what is known of the continuous variables but not worth storing. */
  readonly #space: Space;
  readonly #narrowing: Narrowing;
  readonly #patience = new Patience();
  /** At the latest LP's point: each D, each N/D, and how far the LP's r falls short of that. */
  readonly #height: Float64Array;
  readonly #ratio: Float64Array;
  readonly #error: Float64Array;
  readonly #x: Float64Array;
  readonly #order: number[];
  #cuts?: Cuts;

  constructor(workshop: Workshop) {
    const { ratios, region, context, sense } = this.#workshop = workshop;
    const { p, firstD, firstR } = this.root = new Space(workshop);
    this.#space = new Space(workshop);
    this.#narrowing = new Narrowing(workshop, this.#space, context.pace);
    ratios.forEach(({ sign }, i) => sign < 0 && this.mirrored.push(firstD + i));
    ratios.forEach((_, i) => sense < 0 && this.mirrored.push(firstR + i));
    this.#height = new Float64Array(p);
    this.#ratio = new Float64Array(p);
    this.#error = new Float64Array(p);
    this.#x = new Float64Array(region.n);
    this.#order = [...ratios.keys()];
  }

  *bound(cell: Cell): Task<number> {
    const { incumbent, scout, region } = this.#workshop, space = this.#space;
    space.lower.set(cell.lower);
    space.upper.set(cell.upper);
    let bound = cell.depth === 0 ? yield* this.#openRoot() : cell.bound;
    if (bound >= incumbent.threshold) return bound;
    const cuts = this.#cuts ??= new Cuts(this.#workshop, space, this.#workshop.context);
    if (cell.basis) cuts.program.restore(cell.basis);

    let value = NaN;
    for (let round = 0;; round++) {
      if (!(yield* this.#narrow())) return Infinity;
      const gap = incumbent.threshold - bound;
      bound = Math.max(bound, space.floor());
      if (bound < incumbent.threshold) bound = Math.max(bound, yield* this.#solve(cuts));
      if (bound >= incumbent.threshold) return bound;
      if (!cuts.program.hasPoint()) break;
      cell.basis = cuts.program.save();
      this.#x.set(cuts.program.x);
      const slack = up(incumbent.value - cuts.program.bound);
      cuts.shrink(slack);
      if (region.integers.length > 0) this.#narrowing.byReducedCost(cuts.program.prices, slack);
      value = yield* scout.explore(this.#x);
      if (bound >= incumbent.threshold || scout.meets(bound)) return bound;
      const rounds = cell.depth === 0 ? ROOT_ROUNDS : ROUNDS;
      const progress = round > 0 && incumbent.threshold - bound < (1 - PROGRESS) * gap;
      if (round >= rounds && !progress) break;
      if (!(yield* this.#probe(cuts, cell.depth === 0 ? space.p : PROBED))) return Infinity;
    }
    this.#advise(cell, bound, value);
    return bound;
  }

  /** Finds each ratio's least value and each denominator's range over the whole region. */
  *#openRoot(): Task<number> {
    const { ratios, scout, incumbent } = this.#workshop, space = this.#space;
    const convex = yield* separableBound(this.#workshop);
    if (convex >= incumbent.threshold) return convex;
    const { program } = scout;
    for (const [i, ratio] of ratios.entries()) {
      if (T.skip & 8) break;
 const least = yield* leastRatio(program, ratio, 1, NaN);
      if (least === Infinity) return Infinity;
      space.raise(space.firstR + i, least);
      if (program.hasPoint()) yield* scout.explore(program.x);
    }
    if (space.floor() >= incumbent.threshold) return space.floor();
    for (const [i, ratio] of ratios.entries()) {
      const form = ratio.denominator;
      if (!((T.skip ?? 7) & 1)) space.raise(space.firstD + i, yield* program.minimize({ form, weight: 1 }));
      if (!((T.skip ?? 7) & 2)) space.cap(space.firstD + i, -(yield* program.minimize({ form, weight: -1 })));
      if (!((T.skip ?? 7) & 4)) space.cap(space.firstR + i, -(yield* leastRatio(program, ratio, -1, NaN)));
    }
    return convex;
  }

  /** Everything that shrinks the space without an LP; false if it holds no optimum. */
  *#narrow(): Task<boolean> {
    const { incumbent, region } = this.#workshop, space = this.#space;
    for (let pass = 0; pass < 8; pass++) {
      if (!(yield* this.#narrowing.fromVariables())) return false;
      this.#cuts!.curves.forEach((curve, i) => {
        if (!curve) return;
        const D = space.firstD + i, r = space.firstR + i;
        space.raise(r, down(curve.k + down(curve.low / space.upper[D])));
        space.cap(r, up(curve.k + up(curve.high / space.lower[D])));
        if (space.upper[r] > curve.k) {
          space.raise(D, down(curve.low / up(space.upper[r] - curve.k)));
        }
        if (space.lower[r] > curve.k) space.cap(D, up(curve.high / down(space.lower[r] - curve.k)));
      });
      space.share(incumbent.value);
      if (space.isEmpty()) return false;
      const fixed = T.nomono ? 0 : yield* this.#narrowing.fixMonotone();
      if (fixed < 0) return false;
      if (fixed === 0 || region.integers.length === 0) break;
    }
    return true;
  }

  /** Minimises Σ r, adding tangents for as long as the curves carry much of the gap. */
  *#solve(cuts: Cuts): Task<number> {
    const { incumbent, scout } = this.#workshop, { program } = cuts;
    const height = this.#height, ratio = this.#ratio, error = this.#error;
    cuts.write(incumbent.value);
    let bound = -Infinity;
    for (let round = 0; round < TANGENT_ROUNDS; round++) {
      bound = Math.max(bound, yield* cuts.leastSum(incumbent.threshold));
      if (bound >= incumbent.threshold || !program.hasPoint()) break;
      let onCurves = 0, elsewhere = 0;
      for (let i = 0; i < error.length; i++) {
        const v = cuts.indexOfD(i);
        height[i] = clamp(program.value[v], program.lower[v], program.upper[v]);
        ratio[i] = program.value[v - 1] / height[i];
        error[i] = ratio[i] > program.value[i] ? ratio[i] - program.value[i] : 0;
        if (cuts.curves[i]) onCurves += error[i];
        else elsewhere += error[i];
      }
      if (!(onCurves > elsewhere / 4) || round === TANGENT_ROUNDS - 1) break;
      yield* scout.offer(program.x);
      if (scout.meets(bound) || onCurves < (incumbent.value - incumbent.threshold) / 10) break;
      for (let i = 0; i < error.length; i++) {
        if (cuts.curves[i] && error[i] > 0.01 * onCurves / error.length) {
          cuts.addTangent(i, height[i]);
        }
      }
    }
    return bound;
  }

  /** Shrinks the worst ratios' rectangles by LP, under the cutoff; false if nothing is left. */
  *#probe(cuts: Cuts, count: number): Task<boolean> {
    const space = this.#space, error = this.#error, { program } = cuts;
    const { p } = space;
    cuts.write(this.#workshop.incumbent.value);
    const seen = this.#seen.fill(Infinity);
    const see = (): void => {
      for (let i = 0; i < p; i++) {
        const D = program.value[cuts.indexOfD(i)], r = program.value[i];
        seen[4 * i] = Math.min(seen[4 * i], D);
        seen[4 * i + 1] = Math.min(seen[4 * i + 1], r);
        seen[4 * i + 2] = Math.min(seen[4 * i + 2], -D);
        seen[4 * i + 3] = Math.min(seen[4 * i + 3], -r);
      }
    };
    see();
    const main = program.save()!;
    const potential = (i: number): number => space.width(space.firstD + i) * space.width(space.firstR + i) / space.upper[space.firstD + i];
    const score = (i: number): number => error[i] + (T.pot ?? 0) * potential(i);
    for (const i of best(this.#order, count, score)) {
      if (!(score(i) > 0) && count < space.p) break;
      for (let k = 0; k < 4; k++) {
        const side = +String(T.order ?? "1234")[k] - 1;
        const ofRatio = side % 2 === 1, sign = side < 2 ? 1 : -1;
        if (!(MASK >> side & 1) || (ofRatio && cuts.curves[i])) continue;
        const j = (ofRatio ? space.firstR : space.firstD) + i;
        const end = sign > 0 ? space.lower[j] : -space.upper[j];
        if (seen[4 * i + side] - end <= (T.filter ?? 0.05) * space.width(j)) continue;
        const basis = this.#bases[4 * i + side];
        if (basis && T.warm) program.restore(basis);
        const least = yield* cuts.least(ofRatio ? i : cuts.indexOfD(i), sign);
        if (least === Infinity) return false;
        if (program.hasPoint()) {
          see();
          this.#bases[4 * i + side] = program.save()!;
          if (!T.noexact) cuts.shrink(up(-(program.floorOfX + cuts.floor(true))));
        }
        if (sign > 0) space.raise(j, least);
        else space.cap(j, -least);
        if (space.isEmpty()) return false;
        if (!T.noexact) for (let i = 0; i < p; i++) cuts.writeRatio(i);
        if (T.eager) cuts.writeRatio(i);
      }
      if (!T.lazy) cuts.writeRatio(i);
    }
    if (T.warm) program.restore(main);
    return true;
  }
  #bases: (readonly number[])[] = [];
  get #seen() { return this.#s ??= new Float64Array(4 * this.#space.p); }
  #s?: Float64Array;

  /** Stores the ranges, and weighs each by its ratio's error. `value` is that of the LP's point. */
  #advise(cell: Cell, bound: number, value: number): void {
    const { region, incumbent } = this.#workshop, space = this.#space;
    const { lower, upper, omega, weights } = cell;
    const keep = (j: number): void => {
      lower[j] = space.lower[j];
      upper[j] = space.upper[j];
    };
    region.integers.forEach(keep);
    for (let j = space.firstD; j < lower.length; j++) keep(j);

    const worst = this.#error.reduce((a, b) => Math.max(a, b));
    const total = this.#error.reduce((a, b) => a + b);
    const unexplained = incumbent.threshold - value;
    const stake = Math.min(Math.max(unexplained * (T.stake ?? 1), 1e-3 * worst), 1e6 * worst) || 1;
    const fractional = !Number.isNaN(value) && adviseWhole(cell, region, this.#x, stake);
    const informed = fractional || total > 0.01 * (value - bound);
    if (informed) this.#patience.succeed();
    else if (!this.#patience.fail()) return;

    for (let j = space.firstD; j < lower.length; j++) {
      const i = (j - space.firstD) % space.p;
      const middle = (lower[j] + upper[j]) / 2;
      const at = j < space.firstR ? this.#height[i] : this.#ratio[i];
      omega[j] = informed
        ? middle + (1 - INWARD) * (clamp(at, lower[j], upper[j]) - middle)
        : middle;
      weights[j] = (informed ? this.#error[i] : space.width(space.firstR + i)) / space.width(j);
      if (T.wd && j < space.firstR) weights[j] *= T.wd;
      if (T.rel) weights[j] *= (space.width(j) / this.#first[j]) ** T.rel;
    }
    for (let j = 0; !informed && j < region.n; j++) {
      omega[j] = (lower[j] + upper[j]) / 2;
      if (region.whole[j]) weights[j] = space.width(space.firstR) || 1;
    }
  }
  get #first() {
    return this.#f ??= this.#space.upper.map((u, j) => u - this.#space.lower[j]);
  }
  #f?: Float64Array;
}
