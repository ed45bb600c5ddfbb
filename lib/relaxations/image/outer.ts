/** The envelope's LP on an outer approximation of the image, whose rows are drawn from a pool of cuts. */
import type { Environment } from "../../lp/lp.ts";
import { type Affine, identity, valueAt } from "../../model/affine.ts";
import type { Row } from "../../model/model.ts";
import type { Presolved } from "../../presolve/presolved.ts";
import { longestIdle } from "../../select.ts";
import type { Task, WorkCounter } from "../../task.ts";
import { Cuts } from "../envelope/cuts.ts";
import type { LiftedBox } from "../envelope/lifted_box.ts";

/** Every solve reads the whole pool, so it holds no more than this. */
const MOST_CUTS = 1000;
/** A cut has the unit 1, and is broken below this: a little beyond the LP's tolerance. */
const BROKEN = -1e-10;
/** Scaling a coefficient by a power of two is exact while it stays within this factor of 1. */
const MODERATE = 1e200;

interface Cut {
  readonly affine: Affine;
  /** The solve in which it was last of use. */
  lastUse: number;
  isRow: boolean;
}

export class OuterCuts extends Cuts {
  readonly #rows: Row[];
  readonly #counter: WorkCounter;
  readonly #pool: Cut[] = [];
  readonly #inRow: (Cut | undefined)[];
  #solves = 0;

  constructor(image: Presolved & { region: { rows: Row[] } }, lifted: LiftedBox, env: Environment) {
    super(image, lifted, env);
    this.#rows = image.region.rows;
    this.#inRow = this.#rows.map(() => undefined);
    this.#counter = env.counter;
  }

  /** Takes the cut coefficients·y + constant ≥ 0, which must hold on the whole image. */
  add(coefficients: Float64Array, constant: number): void {
    const { unit } = this.lp.region, pool = this.#pool;
    const largest = coefficients.reduce((most, a, j) => Math.max(most, Math.abs(a) * unit[j]), 0);
    const factor = 2 ** -Math.round(Math.log2(largest));
    const isExact = (a: number): boolean =>
      a === 0 || (Math.abs(a * factor) < MODERATE && Math.abs(a * factor) > 1 / MODERATE);
    if (!(largest > 0 && coefficients.every(isExact) && isExact(constant))) return;
    const values = coefficients.map((a) => a * factor);
    const affine = { indices: identity(values.length), values, constant: constant * factor };
    const place = pool.length < MOST_CUTS ? pool.length : longestIdle(pool);
    pool[place] = { affine, lastUse: this.#solves, isRow: false };
  }

  override leastSum(enough: number): Task<number> {
    return this.#meetingCuts(() => super.leastSum(enough), enough);
  }

  override least(v: number, sign: number, w: number, slope: number): Task<number> {
    return this.#meetingCuts(() => super.least(v, sign, w, slope), Infinity);
  }

  /** Solves again for as long as the point breaks a cut of the pool. */
  *#meetingCuts(solve: () => Task<number>, enough: number): Task<number> {
    const { lp } = this, inRow = this.#inRow;
    let bound = -Infinity;
    for (let round = 1;; round++) {
      bound = Math.max(bound, yield* solve());
      this.#solves++;
      for (let k = 0; k < inRow.length; k++) {
        if (inRow[k] && lp.weight[lp.firstAffine + k] !== 0) inRow[k]!.lastUse = this.#solves;
      }
      if (bound >= enough || lp.claim !== "optimal" || round === 2 * inRow.length) return bound;
      const cut = this.#mostBroken();
      if (!cut) return bound;
      const k = longestIdle(inRow);
      if (inRow[k]) inRow[k].isRow = false;
      inRow[k] = Object.assign(cut, { isRow: true, lastUse: this.#solves });
      this.#rows[k] = { affine: cut.affine, op: ">=" };
      lp.replace(lp.firstAffine + k, cut.affine);
    }
  }

  #mostBroken(): Cut | undefined {
    const { x } = this.lp;
    let worst: Cut | undefined, least = BROKEN;
    for (const cut of this.#pool) {
      const slack = cut.isRow ? 0 : valueAt(cut.affine, x);
      if (slack < least) [worst, least] = [cut, slack];
    }
    this.#counter.spend(this.#pool.length * (2 * x.length + 4));
    return worst;
  }
}
