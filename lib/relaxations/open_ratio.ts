import { copyOf } from "../arrays.ts";
import { isExactRay } from "../lp/exact.ts";
import { type Affine, sizeAt, valueAt } from "../model/affine.ts";
import { type Box, copyBox, down } from "../model/interval.ts";
import { isBounded, type Region } from "../model/region.ts";
import { checkedRay } from "../presolve/enclose.ts";
import type { Quotient } from "../presolve/presolved.ts";
import type { Task } from "../task.ts";
import { adviseIntegers } from "./integers.ts";
import type { FocusNode, Relaxation, RelaxationContext, RelaxationKind } from "./relaxation.ts";

const MOST_STEPS = 200;
/** Past this many gaps below the best value, no level is tried. */
const MOST_REACH = 1e16;
/** A slope below this share of its terms' magnitudes may be zero, but for the LP's rounding. */
const FLAT = 1e-9;
/** Cuts along endless ranges need not end, so they are rationed: this many, and more for each node. */
const FIRST_CUTS = 1000, MORE_CUTS = 10;

/** A bound on a box, and the best point seen there, which need not be integral. */
interface Relaxed {
  readonly bound: number;
  readonly x?: Float64Array;
}

/** What is left of a node after some cuts, each of which moves one end of a variable's range. */
interface Part {
  readonly bound: number;
  readonly cuts: readonly { j: number; side: keyof Box; at: number }[];
}

export const OPEN_RATIO: Pick<RelaxationKind, "refusal" | "create"> = {
  refusal: ({ region }) => isBounded(region) ? "takes unbounded regions only" : undefined,
  create: (context) => new OpenRatio(context),
};

/**
 * One ratio on an unbounded region, by Dinkelbach's steps. At a level λ just below the best value,
 * either N − λD ≥ 0 is proved, or the LP gives a better point or a ray.
 *
 * The search divides the integer variables that have a finite range. The others are cut here.
 */
class OpenRatio implements Relaxation {
  readonly root: Box;
  readonly #context: RelaxationContext;
  readonly #ratio: Quotient;
  /** What the objective adds to the ratio. */
  readonly #offset: number = 0;
  /** The region, with only those integers that the search can divide. */
  readonly #divisible: Region;
  /** Whether the ratio falls without end along a ray. Its steps can be made integral. */
  #falls = false;
  #cutsLeft = FIRST_CUTS;

  constructor(context: RelaxationContext) {
    const { region, ratios } = this.#context = context;
    this.root = region;
    this.#ratio = ratios[0];
    if (ratios.length > 1) this.#offset = ratios[1].numerator.constant;
    const integers = region.integers.filter((j) => region.upper[j] - region.lower[j] < Infinity);
    this.#divisible = { ...region, integers };
  }

  get unbounded(): boolean {
    return this.#falls && this.#context.incumbent.x !== undefined;
  }

  *bound(node: FocusNode): Task<number> {
    const { incumbent } = this.#context;
    this.#cutsLeft += MORE_CUTS;
    const parts: Part[] = [{ bound: node.bound, cuts: [] }];
    let least = Infinity;
    while (parts.length > 0 && !this.unbounded) {
      const next = parts.reduce((best, part, k) => part.bound < parts[best].bound ? k : best, 0);
      const [{ bound: before, cuts }] = parts.splice(next, 1);
      if (before >= incumbent.threshold) return Math.min(least, before);
      const box = copyBox(node);
      for (const { j, side, at } of cuts) box[side][j] = at;
      const { x, bound: own } = yield* this.#relax(box), bound = Math.max(before, own);

      const open = x && bound < incumbent.threshold && !this.unbounded;
      if (open && cuts.length === 0 && adviseIntegers(node, this.#divisible, x, 1)) return bound;
      const j = open ? this.#mostFractional(box, x) : undefined;
      if (!x || j === undefined || this.#cutsLeft === 0) {
        least = Math.min(least, bound);
        continue;
      }
      this.#cutsLeft--;
      parts.push(
        { bound, cuts: [...cuts, { j, side: "upper", at: Math.floor(x[j]) }] },
        { bound, cuts: [...cuts, { j, side: "lower", at: Math.ceil(x[j]) }] },
      );
    }
    return this.unbounded ? -Infinity : least;
  }

  #mostFractional({ lower, upper }: Box, x: Float64Array): number | undefined {
    let found: number | undefined, most = 0;
    for (const j of this.#context.region.integers) {
      const fraction = Math.abs(x[j] - Math.round(x[j]));
      if (fraction > most && x[j] > lower[j] && x[j] < upper[j]) [found, most] = [j, fraction];
    }
    return found;
  }

  *#relax(box: Box): Task<Relaxed> {
    const { incumbent, heuristics: { lp } } = this.#context;
    const { numerator, denominator } = this.#ratio;
    lp.setBox(box);
    if ((yield* lp.minimize()) === Infinity) return { bound: Infinity };
    if (!lp.hasPoint()) return { bound: -Infinity };
    let x: Float64Array = copyOf(lp.x), value = yield* this.#offer(x);

    for (let step = 0, reach = 0.5; step < MOST_STEPS && reach < MOST_REACH; step++) {
      const best = Math.min(value, incumbent.value);
      if (this.#falls || best === Infinity) break;
      const level = best - this.#offset - reach * incumbent.gapAt(best);
      const least = yield* lp.minimize(
        { affine: numerator, weight: 1 },
        { affine: denominator, weight: -level },
      );
      if (least === Infinity) return { bound: Infinity };
      if (least >= 0) return { bound: down(level + this.#offset), x };
      if (!lp.hasPoint()) break;
      const point = lp.claim === "unbounded" ? yield* this.#follow(box) : copyOf(lp.x);
      const reached = yield* this.#offer(point);
      if (reached < value) [x, value] = [point, reached];
      if (!(reached < best)) reach = reach < 0.9 ? 0.9 : 10 * reach;
    }
    return { bound: -Infinity, x };
  }

  /** Offers the point and its roundings, and gives the objective's value at the point itself. */
  *#offer(x: Float64Array): Task<number> {
    const { heuristics, region: { integers, isInteger } } = this.#context;
    for (const round of integers.length > 0 ? [Math.round, Math.floor, Math.ceil] : []) {
      yield* heuristics.offer(x.map((at, j) => isInteger[j] ? round(at) : at));
    }
    return yield* heuristics.offer(x);
  }

  /** Along a ray the ratio tends to a limit, or falls without end. Goes far enough to tell. */
  *#follow(box: Box): Task<Float64Array> {
    const { incumbent, heuristics: { lp }, region, env } = this.#context;
    const { numerator, denominator } = this.#ratio;
    const from = copyOf(lp.x), ray = checkedRay(lp);
    if (!ray) return from;
    const along = (distance: number): Float64Array => from.map((at, j) => at + distance * ray[j]);
    const [top, bottom] = [numerator, denominator].map((affine): Affine => ({
      ...affine,
      constant: 0,
    }));
    const [fall, rise] = [valueAt(top, ray), valueAt(bottom, ray)];
    if (fall < 0 && rise <= FLAT * sizeAt(bottom, ray)) {
      const rows = [...region.rows, { affine: denominator, op: "=" as const }];
      this.#falls = yield* isExactRay(ray, numerator, rows, box, env.counter);
      // A search for a denominator's sign needs a point where its objective is negative.
      if (this.#falls) yield* this.#offer(along(2 + 4 * sizeAt(numerator, from) / -fall));
    }
    if (this.#falls || !(rise > 0)) return from;

    // At distance t the ratio exceeds its limit by (N − limit · D) / (D + t · rise).
    const limit = fall / rise;
    const above = valueAt(numerator, from) - limit * valueAt(denominator, from);
    return along(Math.max(above, 0) / (rise * incumbent.gapAt(limit + this.#offset) / 4));
  }
}
