/** Primal steps, which keep the point feasible. After a change of costs they are all that is needed. */
import type { Candidates } from "./candidates.ts";
import {
  BASIC,
  DUAL_TOLERANCE,
  jitter,
  LEAST_PIVOT,
  PRIMAL_TOLERANCE,
  type Step,
  type Tableau,
} from "./tableau.ts";

/** Harris's ratio test lets a variable pass its bound by this much, for the sake of a larger pivot. */
const OVERSHOOT = PRIMAL_TOLERANCE / 4;
/** After this many steps in a row that go nowhere, the basic variables' bounds are widened. */
const STALL = 200;
/** Well above the tolerance, so that ties are broken, yet small enough to be undone in few steps. */
const WIDENING = 1e-7;
/** The reference framework is renewed when a weight overrates its edge by this factor. */
const STALE_WEIGHT = 10;

export class PrimalSteps {
  /** The latest entering variable, and the way that it moved. */
  entering: number = -1;
  direction: number = 0;
  readonly #tableau: Tableau;
  readonly #candidates: Candidates;
  /** The true bounds of the variables whose bounds are widened. */
  readonly #widened = new Map<number, [number, number]>();
  #stalled = 0;
  #sinceRenewal = 0;
  #length = 0;

  constructor(tableau: Tableau, candidates: Candidates) {
    this.#tableau = tableau;
    this.#candidates = candidates;
  }

  /** Call it when the reduced costs are fresh. */
  start(): void {
    const tableau = this.#tableau, candidates = this.#candidates;
    const { active, activeCount, reducedCost } = tableau;
    candidates.clear();
    for (let s = 0; s < activeCount; s++) {
      const j = active[s];
      candidates.set(j, tableau.gain(j, reducedCost[j]), DUAL_TOLERANCE);
    }
    this.#renewWeights();
    this.#stalled = 0;
  }

  /** Gives back the true bounds; false if none had been widened. */
  restoreBounds(): boolean {
    const { lower, upper } = this.#tableau, any = this.#widened.size > 0;
    for (const [j, bounds] of this.#widened) [lower[j], upper[j]] = bounds;
    this.#widened.clear();
    return any;
  }

  step(): Step {
    const tableau = this.#tableau, candidates = this.#candidates;
    const { column, row, basic, value, reducedCost, lower, upper } = tableau;
    const entering = this.entering = candidates.choose(column.count + row.count);
    if (entering < 0) return "done";
    const direction = this.direction = reducedCost[entering] < 0 ? 1 : -1;
    tableau.solveColumn(entering);
    if (this.#stalled > STALL) this.#widen();
    const end = (direction > 0 ? upper : lower)[entering];
    const place = this.#ratioTest(direction, Math.abs(end - value[entering]));
    if (this.#length === Infinity) return "blocked";
    if (place >= 0) {
      tableau.solveRow(place);
      if (!tableau.isStable(entering, place)) return "unstable";
    }
    this.#stalled = this.#length > PRIMAL_TOLERANCE ? 0 : this.#stalled + 1;

    const move = direction * this.#length, { isReference } = candidates;
    let weight = isReference[entering];
    for (let s = 0; s < column.count; s++) {
      const k = column.places[s], entry = column.value[k];
      value[basic[k]] -= move * entry;
      weight += isReference[basic[k]] * entry * entry;
    }
    value[entering] += move;
    tableau.factor.work += 100 + 10 * column.count;
    candidates.set(entering, 0, DUAL_TOLERANCE);
    if (place < 0) tableau.rest(entering, direction > 0);
    else this.#pivot(entering, place, Math.max(weight, 1));
    return "moved";
  }

  /** The place of the variable that stops the move, or −1 if the entering one's `width` does. */
  #ratioTest(direction: number, width: number): number {
    const { column: { value: entries, places, count }, basic, value, lower, upper } = this.#tableau;
    let limit = width;
    for (let s = 0; s < count; s++) {
      const k = places[s], j = basic[k], fall = direction * entries[k], rate = Math.abs(fall);
      const room = (fall > 0 ? value[j] - lower[j] : upper[j] - value[j]) + OVERSHOOT;
      if (room < limit * rate && rate > LEAST_PIVOT) limit = Math.max(room, OVERSHOOT) / rate;
    }
    this.#length = width;
    if (limit >= width) return -1;
    let place = -1, largest = LEAST_PIVOT;
    for (let s = 0; s < count; s++) {
      const k = places[s], fall = direction * entries[k], rate = Math.abs(fall);
      if (rate <= largest) continue;
      const j = basic[k], length = (fall > 0 ? value[j] - lower[j] : upper[j] - value[j]) / rate;
      if (length > limit) continue;
      place = k;
      largest = rate;
      this.#length = Math.max(length, 0);
    }
    return place;
  }

  #pivot(entering: number, place: number, edge: number): void {
    const tableau = this.#tableau, candidates = this.#candidates, { weight } = candidates;
    const { row: { value: entries, places, count }, reducedCost, state } = tableau;
    const pivot = tableau.column.value[place], leaving = tableau.basic[place];
    const rate = reducedCost[entering] / pivot, spread = edge / (pivot * pivot);
    const isStale = weight[entering] > STALE_WEIGHT * edge;
    tableau.exchange(entering, place, this.direction * pivot < 0);
    reducedCost[leaving] = weight[leaving] = 0;
    for (let s = 0; s < count; s++) {
      const j = places[s], entry = entries[j];
      if (state[j] === BASIC) continue;
      candidates.set(j, tableau.gain(j, reducedCost[j] -= rate * entry), DUAL_TOLERANCE);
      if (spread * entry * entry > weight[j]) weight[j] = spread * entry * entry;
    }
    weight[leaving] = Math.max(spread, 1);
    // A renewal passes over every column, so it waits until the steps have cost as much.
    if ((this.#sinceRenewal += count) > tableau.activeCount && isStale) this.#renewWeights();
  }

  #renewWeights(): void {
    const { active, activeCount, state, factor } = this.#tableau;
    const { weight, isReference } = this.#candidates;
    for (let s = 0; s < activeCount; s++) {
      weight[active[s]] = 1;
      isReference[active[s]] = state[active[s]] === BASIC ? 0 : 1;
    }
    factor.work += 4 * activeCount;
    this.#sinceRenewal = 0;
  }

  #widen(): void {
    const { basic, lower, upper, factor } = this.#tableau;
    for (const j of basic) {
      if (lower[j] === upper[j] || this.#widened.has(j)) continue;
      this.#widened.set(j, [lower[j], upper[j]]);
      lower[j] -= WIDENING * jitter(j);
      upper[j] += WIDENING * jitter(j);
    }
    factor.work += 30 * basic.length;
    this.#stalled = 0;
  }
}
