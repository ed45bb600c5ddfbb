/** Shrinks the ratios' rectangles by LP, to what a point better than the incumbent can reach. */
import { floats } from "../../arrays.ts";
import type { Incumbent } from "../../heuristics/incumbent.ts";
import type { Basis } from "../../lp/lp.ts";
import { down } from "../../model/interval.ts";
import { best } from "../../select.ts";
import type { Task } from "../../task.ts";
import type { Cuts } from "./cuts.ts";
import type { Terms } from "./lagrangian.ts";
import type { LiftedBox, Ranges } from "./lifted_box.ts";

/** Each rectangle that shrinks tightens the LP for the others, so all are tightened, up to this many. */
const MOST_TIGHTENED = 40;
/** But not one whose rectangle has room for less than this share of the mean error. */
const SLIGHT = 0.25;
/** A side is not tightened once an LP's point has come within this share of the width from it. */
const NEAR_SIDE = 0.05;
/**
 * New cuts cost a factorisation, which grows faster with the ratios than an LP does. So they wait one
 * LP for this many ratios, up to a limit. Going through all the proofs waits the square of that.
 */
const RATIOS_PER_WAIT = 5, LONGEST_WAIT = 4;
/**
 * A round that leaves this share of the error is slow. From the first one on, the diagonals are
 * tightened too. After each, the LPs have changed so little that each side resumes its own basis.
 */
const SLOW = 0.5;

/** One side of one ratio's rectangle, or one end of its diagonal. */
interface Side {
  readonly ranges: Ranges;
  /** Its coordinate in those ranges. In the LP, it is index v plus `slope` times index w. */
  readonly j: number;
  readonly v: number;
  readonly w: number;
  slope: number;
  /** 1 for the lower end, −1 for the upper. */
  readonly sign: number;
  /** The least of sign · value at the points of this round. */
  reached: number;
  /** The Lagrangian of its latest LP. As other rectangles shrink it proves more, at no cost. */
  proof?: Terms;
  /** Where its latest LP ended. */
  basis?: Basis;
}

function both(ranges: Ranges, j: number, v: number, w: number = v): Side[] {
  const side = { ranges, j, v, w, slope: 0, reached: Infinity, proof: undefined, basis: undefined };
  return [1, -1].map((sign) => ({ sign, ...side }));
}

export class Tightening {
  readonly #lifted: LiftedBox;
  readonly #cuts: Cuts;
  readonly #sides: Side[][];
  readonly #ends: Side[][];
  readonly #proofs = new Set<Terms>();
  #slow = false;
  #resumes = false;

  constructor(lifted: LiftedBox, cuts: Cuts) {
    this.#lifted = lifted;
    this.#cuts = cuts;
    // On a curve, the ratio's range follows from the denominator's.
    this.#sides = cuts.curves.map((curve, i) =>
      both(lifted, lifted.firstD + i, cuts.indexOfD(i)).concat(
        curve ? [] : both(lifted, lifted.firstR + i, i),
      )
    );
    const { diagonals } = cuts;
    this.#ends = diagonals
      ? cuts.curves.map((_, i) => both(diagonals, i, i, cuts.indexOfD(i)))
      : [];
  }

  /** Drops the proofs and the diagonals, which hold only within the box that they were made for. */
  forget(): void {
    this.#proofs.clear();
    this.#cuts.diagonals?.forget();
  }

  /** One round, under the incumbent's cutoff. */
  under(error: Float64Array, { value, threshold, cutoff }: Incumbent): Task<boolean> {
    const gap = value < Infinity ? value - threshold : 0;
    return this.#round(error, cutoff, 2 * gap);
  }

  /**
   * One round over the ratios with the largest errors; false if nothing is left. It ends early if
   * the rectangles leave room for no more than a `negligible` error.
   */
  *#round(error: Float64Array, cutoff: number, negligible: number): Task<boolean> {
    const lifted = this.#lifted, cuts = this.#cuts, { diagonals } = cuts;
    const before = lifted.mostError();
    const curved = [...error.keys()].filter((i) =>
      cuts.isCurved(i) && !(lifted.mostErrorOf(i) * lifted.p < SLIGHT * before)
    );
    const chosen = best(curved, MOST_TIGHTENED, (i) => error[i]);
    const aimed = chosen.filter((i) => this.#slow && !cuts.curves[i] && diagonals?.aim(i));
    for (const i of aimed) {
      for (const side of this.#ends[i]) side.slope = diagonals!.slope[i];
    }
    const waiting = chosen.flatMap((i) =>
      this.#sides[i].concat(aimed.includes(i) ? this.#ends[i] : [])
    );
    const wait = Math.min(Math.ceil(lifted.p / RATIOS_PER_WAIT), LONGEST_WAIT);
    cuts.write(cutoff);
    for (const side of waiting) side.reached = Infinity;

    for (let count = 1, side = this.#next(waiting); side; count++, side = this.#next(waiting)) {
      if (this.#resumes && side.basis) {
        cuts.update();
        cuts.lp.restore(side.basis);
      }
      const least = yield* cuts.least(side.v, side.sign, side.w, side.slope);
      if (least === Infinity) return false;
      if (diagonals && cuts.lp.claim === "optimal") side.basis = cuts.lp.save();
      if (side.sign > 0) side.ranges.raise(side.j, least);
      else side.ranges.cap(side.j, -least);
      if (side.ranges.width(side.j) < 0) return false;
      if (side.ranges === diagonals) diagonals.write(side.j, side.w);
      else if (cuts.lp.claim === "optimal") this.#record(side);
      if (count % wait > 0) continue;
      if (count % (wait * wait) === 0 && !this.#applyProofs()) return false;
      if (lifted.mostError() < negligible) break;
      cuts.update();
    }
    for (const i of aimed) diagonals!.judge(i);
    this.#resumes = diagonals !== undefined && lifted.mostError() > SLOW * before;
    this.#slow ||= this.#resumes;
    return this.#applyProofs();
  }

  /**
   * Takes out the side nearest to the LP's point, since it is the fewest pivots away; or, where
   * sides resume their own bases, the first, which has the largest error.
   */
  #next(waiting: Side[]): Side | undefined {
    const { value } = this.#cuts.lp;
    let kept = 0, nearest = -1, least = Infinity;
    for (const side of waiting) {
      const { ranges, j, v, w, slope, sign } = side;
      const end = sign > 0 ? ranges.lower[j] : -ranges.upper[j];
      const at = sign * (value[v] + slope * value[w]);
      if (at < side.reached) side.reached = at;
      if (!(side.reached - end > NEAR_SIDE * ranges.width(j))) continue;
      const distance = (at - end) / ranges.width(j);
      if (nearest < 0 || (distance < least && !this.#resumes)) [nearest, least] = [kept, distance];
      waiting[kept++] = side;
    }
    waiting.length = kept;
    return nearest < 0 ? undefined : waiting.splice(nearest, 1)[0];
  }

  /** Without the LP's objective, its weights give a sum that is at most 0 at every better point. */
  #record(side: Side): void {
    const last = 3 * this.#lifted.p;
    const proof = side.proof ??= floats(last + 1);
    this.#cuts.writeTerms(proof, false);
    proof[last] = down(proof[last] + this.#cuts.lp.floorOfX);
    this.#proofs.add(proof);
  }

  #applyProofs(): boolean {
    const { lagrangian } = this.#cuts;
    for (const proof of this.#proofs) {
      const floor = lagrangian.floor(proof);
      if (floor > 0) return false;
      lagrangian.shrink(-floor);
    }
    return !this.#lifted.isEmpty();
  }
}
