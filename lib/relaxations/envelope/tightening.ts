/** Shrinks the ratios' rectangles by LP, to what a point better than the incumbent can reach. */
import { down } from "../../model/interval.ts";
import { best } from "../../select.ts";
import type { Task } from "../../task.ts";
import type { Cuts } from "./cuts.ts";
import type { Terms } from "./lagrangian.ts";
import type { LiftedBox } from "./lifted_box.ts";

/** Each rectangle that shrinks tightens the LP for the others, so all are tightened, up to this many. */
const MOST_TIGHTENED = 40;
/** A side is not tightened once an LP's point has come within this share of the width from it. */
const NEAR_SIDE = 0.05;
/** New cuts cost a factorisation, so they are written only after this many LPs. */
const LPS_PER_UPDATE = 2;

/** One side of one ratio's rectangle. */
interface Side {
  /** Its coordinate in the lifted box, and its index in the LP. */
  readonly j: number;
  readonly v: number;
  /** 1 for the lower end, −1 for the upper. */
  readonly sign: number;
  /** The least of sign · value at the points of this round. */
  reached: number;
  /** The Lagrangian of its latest LP. As other rectangles shrink it proves more, at no cost. */
  proof?: Terms;
}

export class Tightening {
  readonly #lifted: LiftedBox;
  readonly #cuts: Cuts;
  readonly #sides: Side[][];
  readonly #proofs = new Set<Terms>();

  constructor(lifted: LiftedBox, cuts: Cuts) {
    this.#lifted = lifted;
    this.#cuts = cuts;
    const both = (j: number, v: number): Side[] =>
      [1, -1].map((sign) => ({ j, v, sign, reached: Infinity, proof: undefined }));
    // On a curve, the ratio's range follows from the denominator's.
    this.#sides = cuts.curves.map((curve, i) =>
      both(lifted.firstD + i, cuts.indexOfD(i)).concat(curve ? [] : both(lifted.firstR + i, i))
    );
  }

  /** Drops the proofs, which hold only within the box that they were made for. */
  forget(): void {
    this.#proofs.clear();
  }

  /**
   * One round over the ratios with the largest errors; false if nothing is left. It ends early if
   * the rectangles leave room for no more than a `negligible` error.
   */
  *round(error: Float64Array, cutoff: number, negligible: number): Task<boolean> {
    const lifted = this.#lifted, cuts = this.#cuts;
    cuts.write(cutoff);
    const curved = [...error.keys()].filter((i) => cuts.isCurved(i));
    const waiting = best(curved, MOST_TIGHTENED, (i) => error[i]).flatMap((i) => this.#sides[i]);
    for (const side of waiting) side.reached = Infinity;

    for (let count = 1, side = this.#next(waiting); side; count++, side = this.#next(waiting)) {
      const least = yield* cuts.least(side.v, side.sign);
      if (least === Infinity) return false;
      if (side.sign > 0) lifted.raise(side.j, least);
      else lifted.cap(side.j, -least);
      if (cuts.lp.claim === "optimal") this.#record(side);
      if (lifted.width(side.j) < 0) return false;
      if (count % LPS_PER_UPDATE > 0) continue;
      if (!this.#applyProofs()) return false;
      if (lifted.mostError() < negligible) break;
      cuts.update();
    }
    return this.#applyProofs();
  }

  /** Takes out the side nearest to the LP's point, since it is the fewest pivots away. */
  #next(waiting: Side[]): Side | undefined {
    const lifted = this.#lifted, { value } = this.#cuts.lp;
    let kept = 0, nearest = -1, least = Infinity;
    for (const side of waiting) {
      const { j, v, sign } = side;
      const end = sign > 0 ? lifted.lower[j] : -lifted.upper[j];
      if (sign * value[v] < side.reached) side.reached = sign * value[v];
      if (!(side.reached - end > NEAR_SIDE * lifted.width(j))) continue;
      const distance = (sign * value[v] - end) / lifted.width(j);
      if (distance < least || nearest < 0) [nearest, least] = [kept, distance];
      waiting[kept++] = side;
    }
    waiting.length = kept;
    return nearest < 0 ? undefined : waiting.splice(nearest, 1)[0];
  }

  /** Without the LP's objective, its weights give a sum that is at most 0 at every better point. */
  #record(side: Side): void {
    const last = 3 * this.#lifted.p;
    const proof = side.proof ??= new Float64Array(last + 1);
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
