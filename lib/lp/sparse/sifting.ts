/** Where columns far outnumber rows, steps see only a few for each row. This chooses them. */
import { AT_LOWER, AT_UPPER, DUAL_TOLERANCE, FIXED, FREE, type Tableau } from "./tableau.ts";

/** With fewer columns than this for each row, or in all, every one is active. */
const WIDE = 6, FEW_COLUMNS = 1000;
/** A cold start has this many of each row's cheapest columns. */
const FIRST_ROUNDS = 3;

export class Sifting {
  readonly isWide: boolean;
  readonly #tableau: Tableau;
  /** For each row, the resting column in it that gains the most, and that gain. */
  readonly #best: Int32Array;
  readonly #gain: Float64Array;

  constructor(tableau: Tableau) {
    const { m, size } = this.#tableau = tableau;
    this.isWide = size - m > Math.max(WIDE * m, FEW_COLUMNS);
    this.#best = new Int32Array(m);
    this.#gain = new Float64Array(m);
  }

  /** Chooses the columns for a cold start. */
  reset(): void {
    const { isActive, dual, size, m } = this.#tableau;
    isActive.fill(this.isWide ? 0 : 1).fill(1, size - m);
    dual.fill(0);
    for (let round = 0; this.isWide && round < FIRST_ROUNDS; round++) this.#sift(1, -Infinity);
  }

  /**
   * Takes in columns that gain under the tableau's multipliers; false if none does. `costShare`
   * is 0 for multipliers that are to prove infeasibility, and otherwise 1.
   */
  admit(costShare: number): boolean {
    if (!this.isWide || !this.#sift(costShare, DUAL_TOLERANCE)) return false;
    this.#tableau.listActive();
    return true;
  }

  /** If too many columns are active, lets those rest whose reduced costs are worse than average. */
  thin(): void {
    const tableau = this.#tableau;
    const { active, activeCount, isActive, reducedCost, state, m, size } = tableau;
    if (!this.isWide || activeCount <= WIDE * m) return;
    let total = 0;
    for (let s = 0; s < activeCount; s++) total += tableau.gain(active[s], reducedCost[active[s]]);
    const least = Math.min(total / activeCount, 0);
    for (let s = 0; active[s] < size - m; s++) {
      const j = active[s], isBounded = state[j] === AT_LOWER || state[j] === AT_UPPER;
      if (isBounded && tableau.gain(j, reducedCost[j]) < least) isActive[j] = 0;
    }
    tableau.listActive();
  }

  /** Each row takes its best column, which spreads the newcomers over the whole matrix. */
  #sift(costShare: number, least: number): boolean {
    const tableau = this.#tableau, best = this.#best.fill(-1), gains = this.#gain.fill(least);
    const { columns: { start, index, value }, isActive, state, cost, dual, size, m } = tableau;
    let found = false;
    for (let j = 0, n = size - m, from = 0, to = 0; j < n; j++) {
      from = to;
      to = start[j + 1];
      let reducedCost = costShare * cost[j];
      for (let e = from; e < to; e++) reducedCost -= dual[index[e]] * value[e];
      const way = state[j], gain = way === FREE ? Math.abs(reducedCost) : -way * reducedCost;
      if (!(gain > least) || isActive[j] || way === FIXED) continue;
      found = true;
      if (from === to) isActive[j] = 1;
      for (let e = from; e < to; e++) {
        if (gain <= gains[index[e]]) continue;
        gains[index[e]] = gain;
        best[index[e]] = j;
      }
    }
    for (let i = 0; i < m; i++) if (best[i] >= 0) isActive[best[i]] = 1;
    tableau.factor.work += size + start[size];
    return found;
  }
}
