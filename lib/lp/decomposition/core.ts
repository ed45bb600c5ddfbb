/**
 * Chooses the variables of the pricing LP. Where they far outnumber the rows, most stay at zero for
 * all the costs near an optimum, and the pass that checks each bound shows which.
 */
import type { Combination } from "../combination.ts";
import type { Lp } from "../lp.ts";
import { jitter } from "../sparse/tableau.ts";
import type { Pricing } from "./pricing.ts";

/** With fewer variables than this for each row, all are kept. */
const WIDE = 12;
/** Beside the variables that have been of use, this many for each row are kept that came nearest. */
const SPARE = 2;
/** The choice is reviewed after this many solves for each free function: about a round of tightening. */
const REVIEW = 2;
/** A new LP is worth making if it has at most this share of the variables. */
const MUCH_FEWER = 0.6;
/** A reduced cost within this share of its terms is zero, to an LP's tolerance. */
const LEVEL = 1e-10;
/** How many reduced costs are sorted to find a threshold for all. */
const SAMPLE = 512;

export class Core {
  readonly #lp: Lp;
  /** Each variable's least reduced cost since the latest review, as a share of its terms. */
  readonly #nearest: Float64Array;
  #solves = 0;

  static suits({ region: { n, rows } }: Lp): boolean {
    return n >= WIDE * (rows.length + 1);
  }

  constructor(lp: Lp) {
    this.#lp = lp;
    this.#nearest = new Float64Array(lp.region.n).fill(Infinity);
  }

  /** Takes note of reduced costs, and gives what the variables left out cost the bound. */
  observe({ slope, magnitude, live, liveCount }: Combination, { variables }: Pricing): number {
    const nearest = this.#nearest, { upper } = this.#lp.box;
    let loss = 0;
    for (let s = 0, place = 0; s < liveCount; s++) {
      const j = live[s];
      if (slope[j] > 0 && slope[j] >= nearest[j] * magnitude[j]) continue;
      const share = slope[j] / magnitude[j];
      if (share < nearest[j]) nearest[j] = share;
      if (!(share < -LEVEL)) continue;
      while (place < variables.length && variables[place] < j) place++;
      if (place === variables.length || variables[place] !== j) loss -= slope[j] * upper[j];
    }
    this.#solves++;
    return loss;
  }

  /** The pricing LP's variables, and those that it lacks. */
  widened(pricing: Pricing): Int32Array {
    return this.#choose(pricing, () => true);
  }

  /** Now and then, far fewer variables than the pricing LP has. */
  narrowed(pricing: Pricing): Int32Array | undefined {
    if (this.#solves < REVIEW * (this.#lp.firstLink - this.#lp.firstFreeAffine)) return undefined;
    const chosen = this.#choose(pricing, (place) => !pricing.isIdle(place));
    this.#solves = 0;
    this.#nearest.fill(Infinity);
    return chosen.length <= MUCH_FEWER * pricing.variables.length ? chosen : undefined;
  }

  #choose({ variables }: Pricing, stays: (place: number) => boolean): Int32Array {
    const { region: { n, rows }, box: { lower } } = this.#lp, nearest = this.#nearest;
    const sample = new Float64Array(SAMPLE).map((_, s) => nearest[Math.floor((jitter(s) - 1) * n)]);
    const used = sample.sort().filter((share) => share <= LEVEL).length;
    const limit = sample[used + Math.ceil(SAMPLE * SPARE * rows.length / n)] ?? Infinity;
    const chosen: number[] = [];
    for (let j = 0, place = 0; j < n; j++) {
      const has = place < variables.length && variables[place] === j;
      if ((has && stays(place)) || nearest[j] < limit || lower[j] !== 0) chosen.push(j);
      if (has) place++;
    }
    return Int32Array.from(chosen);
  }
}
