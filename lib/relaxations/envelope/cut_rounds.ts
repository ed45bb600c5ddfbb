/**
 * Shrinks the region by the objective's cut before the envelope starts. The cut narrows the denominators'
 * ranges, and those sharpen the cut. Its LPs have no rows for the ratios, so they are far cheaper.
 */
import { floats } from "../../arrays.ts";
import { isLargeAndSparse } from "../../lp/engines.ts";
import type { Basis, Term } from "../../lp/lp.ts";
import { SafeLp } from "../../lp/safe_lp.ts";
import { type Affine, constantAffine, entriesOf, scaled } from "../../model/affine.ts";
import { down } from "../../model/interval.ts";
import type { Region } from "../../model/region.ts";
import { isCurved, type Presolved } from "../../presolve/presolved.ts";
import { best } from "../../select.ts";
import type { Task } from "../../task.ts";
import { leastRatio } from "../dinkelbach.ts";
import type { RelaxationContext } from "../relaxation.ts";
import { LiftedBox } from "./lifted_box.ts";
import { ObjectiveCut } from "./objective_cut.ts";

/** With fewer ratios, the envelope's own LPs are about as cheap. */
const FEWEST_RATIOS = 8;
/** Little cancels unless a variable is typically in this many denominators, and this share of them. */
const FEWEST_SHARING = 3, LEAST_SHARE = 0.1;
/** Lines fit 1/D too poorly if the denominators typically span more than this factor. */
const MOST_SPREAD = 2.2;
/** That is judged from this many denominators on. */
const SAMPLE = 3;
/** Below this spread McCormick's planes do better, since their error falls with its square. */
const LEAST_SPREAD = 1.1;
/** Rounds go on while each closes this share of the gap. */
const PROGRESS = 0.1;
const MOST_ROUNDS = 20;

export function suitsCutRounds({ region, ratios }: Presolved): boolean {
  const denominators = ratios.filter(isCurved).map(({ denominator }) => denominator);
  const sharing = Math.max(FEWEST_SHARING, LEAST_SHARE * ratios.length);
  return denominators.length >= FEWEST_RATIOS && entriesOf(denominators) >= sharing * region.n &&
    !isLargeAndSparse(region);
}

/** All that it finds holds for the points that are no worse than the incumbent. */
export class CutRounds {
  /** The region, with the cut as a last row once there is one. */
  region: Region;
  readonly ranges: LiftedBox;
  bound: number = -Infinity;
  /** Whether it has found the ratios' ranges too, or has left no need for them. */
  isComplete: boolean = false;
  readonly #context: RelaxationContext;
  #lp!: SafeLp;
  /** Where each denominator's two LPs, and then each rate's, last ended. */
  readonly #bases = new Map<number, Basis | undefined>();
  /** The mean of the latest points at which the denominators were least and greatest. */
  readonly #typical: Float64Array;

  constructor(context: RelaxationContext) {
    this.#context = context;
    this.region = context.region;
    this.ranges = LiftedBox.root(context);
    this.#typical = floats(context.region.n);
  }

  *runOnce(): Task {
    if (this.#lp) return;
    // An idle row keeps the cut's place, so that bases carry over.
    this.#lp = new SafeLp(this.#regionWith(constantAffine(-1)), this.#context.env);
    this.isComplete = (yield* this.#run()) || this.bound === Infinity;
    this.#bases.clear();
  }

  /** False if it has found no cut. */
  *#run(): Task<boolean> {
    const { incumbent, heuristics, env } = this.#context;
    if (!((yield* this.#narrowDenominators(MOST_SPREAD)) <= MOST_SPREAD)) return false;
    const cut = yield* ObjectiveCut.around(this.#context, this.ranges, this.#typical, env.counter);
    for (let round = 0, gap = Infinity; round < MOST_ROUNDS; round++) {
      yield* this.#raiseRates(cut);
      const affine = cut.affine(0);
      if (!affine) return false;
      this.bound = Math.max(this.bound, yield* this.#lp.minimize({ affine, weight: 1 }));
      if (this.#lp.hasPoint()) yield* heuristics.explore(this.#lp.x);
      const { threshold, cutoff } = incumbent;
      if (this.bound >= threshold) return true;
      const row = cut.affine(cutoff);
      if (!row) return false;
      this.#lp = new SafeLp(this.region = this.#regionWith(row), env);
      const spread = yield* this.#narrowDenominators(Infinity);
      if (!(spread > LEAST_SPREAD && threshold - this.bound < (1 - PROGRESS) * gap)) break;
      gap = threshold - this.bound;
    }
    yield* this.#narrowRatios();
    return true;
  }

  #regionWith(affine: Affine): Region {
    const { region } = this.#context;
    return { ...region, rows: [...region.rows, { affine, op: "<=" }] };
  }

  /** Gives the factor that they typically span; NaN if no point is left. It gives up beyond `mostSpread`. */
  *#narrowDenominators(mostSpread: number): Task<number> {
    const { ratios, heuristics, incumbent } = this.#context, { ranges } = this, lp = this.#lp;
    const typical = this.#typical.fill(0);
    let spread = 1;
    for (let i = 0, logarithms = 0; i < ranges.p; i++) {
      const affine = ratios[i].denominator, D = ranges.firstD + i;
      for (const weight of [1, -1]) {
        const least = yield* this.#resume(weight > 0 ? 2 * i : 2 * i + 1, [{ affine, weight }]);
        if (least === Infinity) return NaN;
        if (weight > 0) ranges.raise(D, least);
        else ranges.cap(D, -least);
        if (!lp.hasPoint()) continue;
        for (let j = 0; j < typical.length; j++) typical[j] += lp.x[j] / (2 * ranges.p);
        if (!incumbent.x) yield* heuristics.offer(lp.x);
      }
      logarithms += Math.log(ranges.upper[D] / ranges.lower[D]);
      spread = Math.exp(logarithms / (i + 1));
      if (i + 1 >= SAMPLE && spread > mostSpread) break;
    }
    return spread;
  }

  /** A rate matters as much as its variable strays from the corner. Those that matter most get an LP. */
  *#raiseRates(cut: ObjectiveCut): Task {
    const { region: { n, unit }, env } = this.#context, { p } = this.ranges;
    const strays = (j: number): number =>
      Math.abs(this.#typical[j] - cut.corner.lower[j]) / unit[j];
    yield* cut.raiseByRanges(env.counter);
    for (const j of [...best([...unit.keys()].filter((j) => strays(j) > 1e-9), p, strays), n]) {
      const { terms, constant } = cut.linesFor(j);
      if (!Number.isFinite(constant)) continue;
      cut.raise(j, down(constant + (yield* this.#resume(2 * p + j, terms))));
    }
  }

  *#narrowRatios(): Task {
    const { ratios, heuristics } = this.#context, { ranges } = this, lp = this.#lp;
    for (let i = 0; i < ranges.p && this.bound < Infinity; i++) {
      const D = ranges.firstD + i, r = ranges.firstR + i;
      const ratio = { ...ratios[i], least: ranges.lower[D], most: ranges.upper[D] };
      const negated = { ...ratio, numerator: scaled(ratio.numerator, -1) };
      ranges.raise(r, yield* leastRatio(lp, ratio));
      if (lp.hasPoint()) yield* heuristics.explore(lp.x);
      ranges.cap(r, -(yield* leastRatio(lp, negated)));
      if (ranges.isEmpty()) this.bound = Infinity;
    }
  }

  /** Minimises from where the LP with this number last ended. */
  *#resume(number: number, terms: Term[]): Task<number> {
    const lp = this.#lp, basis = this.#bases.get(number);
    if (basis) lp.restore(basis);
    const least = yield* lp.minimize(...terms);
    if (least === Infinity) this.bound = Infinity;
    else if (lp.claim === "optimal") this.#bases.set(number, lp.save());
    return least;
  }
}
