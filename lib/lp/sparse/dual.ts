/** Dual steps, which reach a feasible point while the reduced costs keep their signs. */
import type { Candidates } from "./candidates.ts";
import { SparseVector } from "./matrix.ts";
import {
  AT_LOWER,
  BASIC,
  DUAL_TOLERANCE,
  FIXED,
  FREE,
  jitter,
  LEAST_PIVOT,
  PRIMAL_TOLERANCE,
  type Step,
  type Tableau,
} from "./tableau.ts";

/** Reduced costs are moved this far from zero, each differently, so that steps do not circle. */
const PERTURBATION = 1e-8;
/** A warm start only guesses the weights, so an update could take one to zero or below. */
const LEAST_WEIGHT = 1e-2;

export class DualSteps {
  readonly #tableau: Tableau;
  readonly #candidates: Candidates;
  /** The variables whose moves would help the leaving one, and the dual step at which each turns. */
  readonly #helpers: Int32Array;
  readonly #breakpoint: Float64Array;
  readonly #products: SparseVector;

  constructor(tableau: Tableau, candidates: Candidates) {
    this.#tableau = tableau;
    this.#candidates = candidates;
    this.#products = new SparseVector(tableau.m);
    this.#helpers = new Int32Array(tableau.size);
    this.#breakpoint = new Float64Array(tableau.size);
  }

  /** Sends each active variable to the bound that its reduced cost favours, if that is finite. */
  chooseSides(): void {
    const tableau = this.#tableau, { active, activeCount, reducedCost, state } = tableau;
    for (let s = 0; s < activeCount; s++) {
      const j = active[s];
      if (state[j] !== BASIC) tableau.rest(j, reducedCost[j] < 0);
    }
  }

  /** Shifts the reduced costs to the right signs. The costs stay, so pricing undoes it. */
  start(): void {
    const tableau = this.#tableau, candidates = this.#candidates;
    const { active, activeCount, reducedCost, state } = tableau;
    candidates.clear();
    for (let s = 0; s < activeCount; s++) {
      const j = active[s], way = state[j] < FREE ? state[j] : 0;
      reducedCost[j] = way * (Math.max(way * reducedCost[j], 0) + PERTURBATION * jitter(j));
      candidates.weight[j] = 1;
      if (state[j] === BASIC) candidates.set(j, tableau.violation(j), PRIMAL_TOLERANCE);
    }
    tableau.factor.work += 8 * activeCount;
  }

  /** If it is blocked, the tableau's multipliers show that no active column can help. */
  step(): Step {
    const tableau = this.#tableau, candidates = this.#candidates, { weight } = candidates;
    const { column, row, value, lower, upper, reducedCost } = tableau;
    const leaving = candidates.choose(column.count + row.count);
    if (leaving < 0) return "done";
    const place = tableau.place[leaving], high = value[leaving] > upper[leaving];
    const sign = high ? 1 : -1;
    tableau.solveRow(place);
    const count = this.#findHelpers(sign);
    const flips = this.#passBreakpoints(count, tableau.violation(leaving) - PRIMAL_TOLERANCE);
    if (flips === count) {
      tableau.takeDuals(sign);
      return "blocked";
    }
    const entering = this.#largestPivot(flips, count);
    if (flips > 0) this.#flip(flips);
    tableau.solveColumn(entering);
    if (!tableau.isStable(entering, place)) return "unstable";

    const pivot = column.value[place], rate = sign * this.#breakpoint[entering];
    for (let s = 0; s < row.count; s++) {
      reducedCost[row.places[s]] -= rate * row.value[row.places[s]];
    }
    reducedCost[leaving] = -rate;

    const edge = this.#updateWeights(place);
    const move = (value[leaving] - (high ? upper : lower)[leaving]) / pivot;
    this.#moveBasics(move);
    value[entering] += move;
    weight[entering] = edge / (pivot * pivot);
    tableau.exchange(entering, place, high);
    candidates.set(leaving, 0, PRIMAL_TOLERANCE);
    candidates.set(entering, tableau.violation(entering), PRIMAL_TOLERANCE);
    return "moved";
  }

  /**
   * Steepest edge (Forrest and Goldfarb): a weight is the squared length of a row ρ of B⁻¹. Row k
   * becomes ρₖ − κρ, with κ its entry over the pivot, and ρₖ·ρ is entry k of B⁻¹ρ. Gives |ρ|².
   */
  #updateWeights(place: number): number {
    const { inverseRow, column, basic, factor } = this.#tableau, { weight } = this.#candidates;
    const products = this.#products;
    let edge = 0;
    products.clear();
    for (let s = 0; s < inverseRow.count; s++) {
      const k = inverseRow.places[s];
      products.add(k, inverseRow.value[k]);
      edge += inverseRow.value[k] * inverseRow.value[k];
    }
    factor.solve(products);
    for (let s = 0; s < column.count; s++) {
      const k = column.places[s], share = column.value[k] / column.value[place];
      const updated = weight[basic[k]] + share * (share * edge - 2 * products.value[k]);
      weight[basic[k]] = Math.max(updated, LEAST_WEIGHT, LEAST_WEIGHT * share * share * edge);
    }
    factor.work += 4 * (inverseRow.count + column.count);
    return edge;
  }

  #findHelpers(sign: number): number {
    const { row: { value: entries, places, count }, state, reducedCost } = this.#tableau;
    let found = 0;
    for (let s = 0; s < count; s++) {
      const j = places[s];
      if (state[j] === BASIC || state[j] === FIXED) continue;
      const entry = sign * entries[j];
      if (!((state[j] === FREE ? Math.abs(entry) : state[j] * entry) > LEAST_PIVOT)) continue;
      this.#helpers[found++] = j;
      this.#breakpoint[j] = Math.max(reducedCost[j] / entry, 0);
    }
    return found;
  }

  /**
   * The long step: helpers go to their other bounds, earliest first, as long as some `violation`
   * is left. Puts those at the front by a weighted quickselect, and gives their number.
   */
  #passBreakpoints(count: number, violation: number): number {
    const { row: { value: entries }, lower, upper, factor } = this.#tableau;
    const helpers = this.#helpers, breakpoint = this.#breakpoint;
    let from = 0, to = count;
    while (from < to) {
      const middle = (from + to) >> 1, split = helpers[middle], level = breakpoint[split];
      helpers[middle] = helpers[to - 1];
      let end = from, relief = 0;
      for (let s = from; s < to - 1; s++) {
        const j = helpers[s];
        // Ties go to both sides in turn, so that many of them still halve the range.
        if (breakpoint[j] > level || (breakpoint[j] === level && (s & 1) === 0)) continue;
        relief += Math.abs(entries[j]) * (upper[j] - lower[j]);
        helpers[s] = helpers[end];
        helpers[end++] = j;
      }
      helpers[to - 1] = helpers[end];
      helpers[end] = split;
      factor.work += 4 * (to - from);
      if (relief >= violation) {
        to = end;
        continue;
      }
      violation -= relief + Math.abs(entries[split]) * (upper[split] - lower[split]);
      if (violation <= 0) return end;
      from = end + 1;
    }
    return from;
  }

  /** Harris's test: the largest entry among the helpers that turn first, to the tolerance. */
  #largestPivot(from: number, to: number): number {
    const entries = this.#tableau.row.value, helpers = this.#helpers, breakpoint = this.#breakpoint;
    let limit = Infinity, best = helpers[from], largest = 0;
    for (let s = from; s < to; s++) {
      const j = helpers[s];
      limit = Math.min(limit, breakpoint[j] + DUAL_TOLERANCE / Math.abs(entries[j]));
    }
    for (let s = from; s < to; s++) {
      const j = helpers[s];
      if (breakpoint[j] > limit || Math.abs(entries[j]) <= largest) continue;
      best = j;
      largest = Math.abs(entries[j]);
    }
    return best;
  }

  #flip(count: number): void {
    const tableau = this.#tableau, { value, state, column } = tableau;
    column.clear();
    for (let s = 0; s < count; s++) {
      const j = this.#helpers[s], before = value[j];
      tableau.rest(j, state[j] === AT_LOWER);
      tableau.addColumn(j, value[j] - before);
    }
    tableau.factor.solve(column);
    this.#moveBasics(1);
  }

  #moveBasics(move: number): void {
    const tableau = this.#tableau, { column: { value: entries, places, count }, basic } = tableau;
    for (let s = 0; s < count; s++) {
      const j = basic[places[s]];
      tableau.value[j] -= move * entries[places[s]];
      this.#candidates.set(j, tableau.violation(j), PRIMAL_TOLERANCE);
    }
    tableau.factor.work += 100 + 10 * count;
  }
}
