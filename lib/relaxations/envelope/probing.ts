/** Shrinks the ratios' rectangles by LP, to what a point better than the incumbent can reach. */
import { down } from "../../model/interval.ts";
import { best } from "../../select.ts";
import type { Task } from "../../task.ts";
import type { Cuts } from "./cuts.ts";
import type { Terms } from "./lagrangian.ts";
import type { Space } from "./space.ts";

/** Each rectangle that shrinks tightens the LP for the others, so all are probed, up to this many. */
const MOST_PROBED = 40;
/** A side is not probed once an LP's point has come within this share of the width from it. */
const NEAR_SIDE = 0.05;
/** New cuts cost a factorisation, so they are written only after this many LPs. */
const PROBES_PER_UPDATE = 2;

/** One side of one ratio's rectangle. */
interface Side {
  /** Its coordinate in the space, and its index in the LP. */
  readonly j: number;
  readonly v: number;
  /** 1 for the lower end, −1 for the upper. */
  readonly sign: number;
  /** The least of sign · value at the points of this round. */
  reached: number;
  /** The Lagrangian of its latest LP. As other rectangles shrink it proves more, at no cost. */
  proof?: Terms;
}

export class Probing {
  readonly #space: Space;
  readonly #cuts: Cuts;
  readonly #sides: Side[][];
  readonly #proofs = new Set<Terms>();

  constructor(space: Space, cuts: Cuts) {
    this.#space = space;
    this.#cuts = cuts;
    const both = (j: number, v: number): Side[] =>
      [1, -1].map((sign) => ({ j, v, sign, reached: Infinity, proof: undefined }));
    // On a curve, the ratio's range follows from the denominator's.
    this.#sides = cuts.curves.map((curve, i) =>
      both(space.firstD + i, cuts.indexOfD(i)).concat(curve ? [] : both(space.firstR + i, i))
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
    const space = this.#space, cuts = this.#cuts;
    cuts.write(cutoff);
    const curved = [...error.keys()].filter((i) => cuts.isCurved(i));
    const waiting = best(curved, MOST_PROBED, (i) => error[i]).flatMap((i) => this.#sides[i]);
    for (const side of waiting) side.reached = Infinity;

    for (let count = 1, side = this.#next(waiting); side; count++, side = this.#next(waiting)) {
      const least = yield* cuts.least(side.v, side.sign);
      if (least === Infinity) return false;
      if (side.sign > 0) space.raise(side.j, least);
      else space.cap(side.j, -least);
      if (cuts.program.claim === "optimal") this.#record(side);
      if (space.width(side.j) < 0) return false;
      if (count % PROBES_PER_UPDATE > 0) continue;
      if (!this.#applyProofs()) return false;
      if (space.mostError() < negligible) break;
      cuts.update();
    }
    return this.#applyProofs();
  }

  /** Takes out the side nearest to the LP's point, since it is the fewest pivots away. */
  #next(waiting: Side[]): Side | undefined {
    const space = this.#space, { value } = this.#cuts.program;
    let kept = 0, nearest = -1, least = Infinity;
    for (const side of waiting) {
      const { j, v, sign } = side;
      const end = sign > 0 ? space.lower[j] : -space.upper[j];
      if (sign * value[v] < side.reached) side.reached = sign * value[v];
      if (!(side.reached - end > NEAR_SIDE * space.width(j))) continue;
      const distance = (sign * value[v] - end) / space.width(j);
      if (distance < least || nearest < 0) [nearest, least] = [kept, distance];
      waiting[kept++] = side;
    }
    waiting.length = kept;
    return nearest < 0 ? undefined : waiting.splice(nearest, 1)[0];
  }

  /** Without the LP's objective, its weights give a sum that is at most 0 at every better point. */
  #record(side: Side): void {
    const last = 3 * this.#space.p;
    const proof = side.proof ??= new Float64Array(last + 1);
    this.#cuts.writeTerms(proof, false);
    proof[last] = down(proof[last] + this.#cuts.program.floorOfX);
    this.#proofs.add(proof);
  }

  #applyProofs(): boolean {
    const { lagrangian } = this.#cuts;
    for (const proof of this.#proofs) {
      const floor = lagrangian.floor(proof);
      if (floor > 0) return false;
      lagrangian.shrink(-floor);
    }
    return !this.#space.isEmpty();
  }
}
