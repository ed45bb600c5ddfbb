import { floats, ints } from "../../arrays.ts";
import { clamp } from "../../model/interval.ts";
import type { Lp } from "../lp.ts";
import { placeOf } from "./basis.ts";
import { AT_LOWER, AT_UPPER, BASIC, FREE, Tableau } from "./tableau.ts";

/** `"blocked"`: no index can enter (infeasible) or leave (unbounded). */
export type Step = "moved" | "done" | "blocked" | "unstable";

/** A reduced cost, times its unit, is zero below this share of the cost's scale. */
const OPTIMALITY = 1e-13;
/** Dual steps keep reduced costs this share of the cost's scale from zero, against stalling. */
const PERTURBATION = 1e-9;
/** A pivot, in units, must be this share of the largest in its row or column. */
const PIVOT = 1e-11;
/** Up to this many candidates to enter are simply scanned again for each one that is flipped. */
const FEW_CANDIDATES = 40;
/** A step of this many units counts as endless. */
const FAR = 1e30;
/** The pivot is found twice, by row and by column, and the two may differ by this share. */
const AGREEMENT = 1e-6;

/** The larger of two positive numbers, roughly, and without a branch for the processor to guess. */
function larger(a: number, b: number): number {
  return (a + b + Math.abs(a - b)) / 2;
}

/** Single primal and dual simplex steps, with Devex pricing and Harris's ratio test. */
export class Pivoting extends Tableau {
  /** The reduced cost, times its unit, that counts as zero. */
  dualTolerance: number = 0;
  #costScale = 1;
  readonly #reduced: Float64Array;
  /** The gradient of the index that leaves, and the direction of the one that enters. */
  readonly #rate: Float64Array;
  readonly #delta: Float64Array;
  /** Devex's estimate of each index's squared edge length. */
  readonly #edge: Float64Array;
  readonly #candidates: Int32Array;
  readonly #moved: Int32Array;
  /** The place, among the basics or the nonbasics, of the index chosen for the next step. */
  #chosen = -1;

  constructor(lp: Lp) {
    super(lp);
    const room = this.value.length;
    this.#reduced = floats(room);
    this.#rate = floats(room);
    this.#delta = floats(room);
    this.#edge = floats(room);
    this.#candidates = ints(room);
    this.#moved = ints(room);
  }

  /** Works out the reduced costs. */
  price(): void {
    const { lp, set, basis, unit, nonbasics, nonbasicCount } = this;
    const reduced = this.#reduced;
    let scale = lp.costUnit();
    basis.weight.set(lp.cost);
    for (let s = 0, v = lp.size; s < set.count; s++, v++) {
      reduced[v] = lp.xCost[set.variable[s]];
      scale = Math.max(scale, Math.abs(reduced[v]) * unit[v]);
    }
    basis.gradient(reduced, -1);
    let largest = 0;
    for (let s = 0; s < nonbasicCount; s++) {
      const size = Math.abs(reduced[nonbasics[s]]) * unit[nonbasics[s]];
      if (size > largest) largest = size;
    }
    this.#costScale = scale || 1;
    this.dualTolerance = this.leniency * OPTIMALITY * (scale + largest);
  }

  /** Puts each nonbasic column that has two bounds on the one that its reduced cost favours. */
  chooseSides(): void {
    const { state, lower, upper, value, unit, nonbasics, nonbasicCount } = this;
    for (let s = 0; s < nonbasicCount; s++) {
      const v = nonbasics[s];
      if (this.basis.isRow(v) || upper[v] - lower[v] === Infinity) continue;
      if (state[v] * this.#reduced[v] * unit[v] >= -this.dualTolerance) continue;
      state[v] = -state[v];
      value[v] = state[v] === AT_LOWER ? lower[v] : upper[v];
    }
  }

  solveValues(): void {
    this.basis.solveValues(this.value, this.slots);
  }

  startDual(): Step {
    const { basics, nonbasics, nonbasicCount, state, unit } = this;
    const reduced = this.#reduced, edge = this.#edge;
    if (this.#isFeasible()) return "done";
    for (let b = 0; b < basics.length; b++) edge[basics[b]] = unit[basics[b]] * unit[basics[b]];
    for (let s = 0; s < nonbasicCount; s++) {
      const v = nonbasics[s];
      const least = PERTURBATION * this.#costScale * (1 + (v * 0.6180339887) % 1) / unit[v];
      if (state[v] === FREE) reduced[v] = 0;
      else if (state[v] * reduced[v] < least) reduced[v] = state[v] * least;
    }
    return this.#chooseLeaving();
  }

  #isFeasible(): boolean {
    const { value, lower, upper, tolerance, size } = this;
    for (let v = 0; v < size; v++) {
      if (value[v] < lower[v] - tolerance[v] || value[v] > upper[v] + tolerance[v]) return false;
    }
    return true;
  }

  #chooseLeaving(): Step {
    const { basics, value, lower, upper, tolerance } = this;
    const edge = this.#edge;
    let chosen = -1, worst = 0;
    for (let b = 0; b < basics.length; b++) {
      const v = basics[b];
      if (value[v] >= lower[v] && value[v] <= upper[v]) continue;
      const below = lower[v] - value[v], above = value[v] - upper[v];
      const stray = below > above ? below : above;
      if (stray > tolerance[v] && stray * stray > worst * edge[v]) {
        worst = stray * stray / edge[v];
        chosen = b;
      }
    }
    this.#chosen = chosen;
    return chosen < 0 ? "done" : "moved";
  }

  /** The index that a blocked dual step could not bring back. */
  get blocked(): number {
    return this.basics[this.#chosen];
  }

  /** Brings the chosen basic index back to its bound. */
  dualStep(): Step {
    const { basics, nonbasics, nonbasicCount, value, lower, upper, unit } = this;
    const rate = this.#rate, delta = this.#delta, reduced = this.#reduced, edge = this.#edge;
    const leaving = basics[this.#chosen];
    const side = value[leaving] < lower[leaving] ? AT_LOWER : AT_UPPER;
    const bound = side === AT_LOWER ? lower[leaving] : upper[leaving];
    // With this sign the gradient is that of the violation, and proves infeasibility if it is stuck.
    this.#gradientOf(leaving, -side);
    const place = this.#dualRatioTest(leaving, Math.abs(value[leaving] - bound));
    if (place < 0) return "blocked";
    const entering = nonbasics[place];
    for (let s = 0; s < nonbasicCount; s++) rate[nonbasics[s]] *= -side;
    this.#directionOf(entering);
    if (!this.#agree(entering, leaving)) return "unstable";

    const pivot = delta[leaving], step = (bound - value[leaving]) / pivot;
    const length = edge[leaving] / (pivot * pivot);
    for (let b = 0; b < basics.length; b++) {
      const v = basics[b], move = delta[v];
      value[v] += step * move;
      edge[v] = larger(edge[v], move * move * length);
    }
    value[entering] += step;
    edge[entering] = Math.max(length, unit[entering] * unit[entering]);
    if (this.state[entering] * reduced[entering] < 0) reduced[entering] = 0;
    this.#exchange(place, this.#chosen, side);
    return this.isWorn() ? "unstable" : this.#chooseLeaving();
  }

  /**
   * Picks the index to enter, by its place among the nonbasics; −1 if none can. Indices whose whole
   * range does not make up the `violation` are flipped to their other bound and passed over.
   */
  #dualRatioTest(leaving: number, violation: number): number {
    const { nonbasics, nonbasicCount, state, lower, upper, unit, value } = this;
    const rate = this.#rate, reduced = this.#reduced, delta = this.#delta;
    const candidates = this.#candidates, moved = this.#moved;
    let count = 0, largest = 0.1 * unit[leaving];
    for (let s = 0; s < nonbasicCount; s++) {
      const v = nonbasics[s], size = Math.abs(rate[v]) * unit[v];
      if (size > largest) largest = size;
      if ((state[v] * rate[v] < 0 || state[v] === FREE) && lower[v] < upper[v]) {
        candidates[count++] = s;
      }
    }
    let kept = 0;
    for (let c = 0; c < count; c++) {
      const v = nonbasics[candidates[c]];
      if (Math.abs(rate[v]) * unit[v] > PIVOT * largest) candidates[kept++] = candidates[c];
    }

    // With many candidates, halves of them are flipped or ruled out, as in a search for a median.
    let flips = 0, chosen = -1;
    for (let before = Infinity; kept > FEW_CANDIDATES && kept < before;) {
      before = kept;
      const ratioAt = (c: number): number => {
        const v = nonbasics[candidates[c]];
        return Math.abs(reduced[v] / rate[v]);
      };
      const first = ratioAt(0), middle = ratioAt(kept >> 1), last = ratioAt(kept - 1);
      const limit = clamp(middle, Math.min(first, last), Math.max(first, last));
      let low = 0, relief = 0;
      for (let c = 0; c < kept; c++) {
        const place = candidates[c], v = nonbasics[place];
        if (Math.abs(reduced[v] / rate[v]) > limit) continue;
        relief += Math.abs(rate[v]) * (upper[v] - lower[v]);
        candidates[c] = candidates[low];
        candidates[low++] = place;
      }
      if (violation - relief > this.tolerance[leaving]) {
        violation -= relief;
        for (let c = 0; c < low; c++) moved[flips++] = nonbasics[candidates[c]];
        candidates.copyWithin(0, low, kept);
        kept -= low;
      } else {
        kept = low;
      }
    }
    for (count = kept; count > 0 && chosen < 0; count = kept) {
      let limit = Infinity;
      for (let c = 0; c < count; c++) {
        const v = nonbasics[candidates[c]];
        const ratio = (Math.abs(reduced[v]) + this.dualTolerance / unit[v]) / Math.abs(rate[v]);
        if (ratio < limit) limit = ratio;
      }
      let best = -1, bestSize = 0, group = flips;
      kept = 0;
      for (let c = 0; c < count; c++) {
        const v = nonbasics[candidates[c]], speed = Math.abs(rate[v]);
        if (Math.abs(reduced[v]) / speed > limit) {
          candidates[kept++] = candidates[c];
          continue;
        }
        moved[group++] = v;
        violation -= speed * (upper[v] - lower[v]);
        if (speed * unit[v] > bestSize) {
          bestSize = speed * unit[v];
          best = candidates[c];
        }
      }
      if (violation > this.tolerance[leaving]) flips = group;
      else chosen = best;
    }
    if (chosen < 0 || flips === 0) return chosen;

    delta.fill(0);
    for (let c = 0; c < flips; c++) {
      const v = moved[c];
      delta[v] = state[v] * (upper[v] - lower[v]);
      value[v] = state[v] === AT_LOWER ? upper[v] : lower[v];
      state[v] = -state[v];
    }
    this.basis.direction(delta, moved, flips);
    const { basics } = this;
    for (let b = 0; b < basics.length; b++) value[basics[b]] += delta[basics[b]];
    return chosen;
  }

  startPrimal(): Step {
    const { nonbasics, nonbasicCount, unit } = this;
    for (let s = 0; s < nonbasicCount; s++) {
      this.#edge[nonbasics[s]] = 1 / (unit[nonbasics[s]] * unit[nonbasics[s]]);
    }
    return this.#chooseEntering();
  }

  #chooseEntering(): Step {
    const { nonbasics, nonbasicCount, state, unit, lower, upper, dualTolerance } = this;
    const reduced = this.#reduced, edge = this.#edge;
    let chosen = -1, steepest = 0;
    for (let s = 0; s < nonbasicCount; s++) {
      const v = nonbasics[s];
      const gain = state[v] === FREE ? Math.abs(reduced[v]) : -state[v] * reduced[v];
      if (gain * Math.abs(gain) <= steepest * edge[v]) continue;
      if (gain * unit[v] > dualTolerance && lower[v] < upper[v]) {
        steepest = gain * gain / edge[v];
        chosen = s;
      }
    }
    this.#chosen = chosen;
    return chosen < 0 ? "done" : "moved";
  }

  /** Moves the chosen nonbasic index as far as the bounds allow. */
  primalStep(): Step {
    const { basics, nonbasics, nonbasicCount, state, value, lower, upper, unit } = this;
    const rate = this.#rate, delta = this.#delta, edge = this.#edge;
    const entering = nonbasics[this.#chosen];
    const sign = this.#reduced[entering] < 0 ? 1 : -1;
    const range = upper[entering] - lower[entering];
    this.#directionOf(entering);
    const place = this.#primalRatioTest(entering, sign);
    if (place < 0 && range === Infinity) return "blocked";

    const leaving = place < 0 ? entering : basics[place];
    const side = sign * delta[leaving] < 0 ? AT_LOWER : AT_UPPER;
    const bound = side === AT_LOWER ? lower[leaving] : upper[leaving];
    const step = (bound - value[leaving]) / delta[leaving];
    for (let v = 0, size = this.size; v < size; v++) value[v] += step * delta[v];
    if (place < 0) {
      value[entering] = bound;
      state[entering] = side;
      return this.#chooseEntering();
    }
    this.#gradientOf(leaving, 1);
    if (!this.#agree(entering, leaving)) return "unstable";
    const length = edge[entering] / (delta[leaving] * delta[leaving]);
    for (let s = 0; s < nonbasicCount; s++) {
      const v = nonbasics[s];
      edge[v] = larger(edge[v], rate[v] * rate[v] * length);
    }
    edge[leaving] = Math.max(length, 1 / (unit[leaving] * unit[leaving]));
    this.#exchange(this.#chosen, place, side);
    return this.isWorn() ? "unstable" : this.#chooseEntering();
  }

  /** Picks the index to leave, by its place among the basics; −1 if `entering` is not stopped. */
  #primalRatioTest(entering: number, sign: number): number {
    const { basics, value, lower, upper, unit, tolerance } = this;
    const delta = this.#delta, candidates = this.#candidates;
    const least = PIVOT / unit[entering];
    let limit = Math.min(upper[entering] - lower[entering], FAR * unit[entering]), count = 0;
    for (let v = 0, size = this.size; v < size; v++) {
      const move = sign * delta[v], reached = value[v] + limit * move;
      if ((reached <= upper[v] && reached >= lower[v]) || v === entering) continue;
      const speed = Math.abs(move), room = move > 0 ? upper[v] - value[v] : value[v] - lower[v];
      if (!(room < limit * speed) || speed <= least * unit[v]) continue;
      candidates[count++] = v;
      limit = Math.min(limit, Math.max(room + tolerance[v], 0) / speed);
    }
    let chosen = -1, largest = 0;
    for (let c = 0; c < count; c++) {
      const v = candidates[c], move = sign * delta[v], speed = Math.abs(move);
      const room = move > 0 ? upper[v] - value[v] : value[v] - lower[v];
      if (room / speed <= limit && speed > largest * unit[v]) {
        largest = speed / unit[v];
        chosen = v;
      }
    }
    return chosen < 0 ? -1 : placeOf(chosen, basics);
  }

  /** Gives the LP the direction that the latest primal step found to be endless. */
  publishRay(): void {
    const { lp, set } = this;
    const sign = this.#reduced[this.nonbasics[this.#chosen]] < 0 ? 1 : -1;
    const ray = lp.ray = floats(lp.region.n);
    for (let s = 0; s < set.count; s++) ray[set.variable[s]] = sign * this.#delta[lp.size + s];
  }

  #gradientOf(v: number, factor: number): void {
    const { basis, lp } = this;
    basis.weight.fill(0);
    this.#rate.fill(0, lp.size, this.size);
    if (v < lp.size) basis.spread(v, factor);
    else this.#rate[v] = factor;
    basis.gradient(this.#rate, v);
  }

  #directionOf(v: number): void {
    this.#delta.fill(0, 0, this.size);
    this.#delta[v] = 1;
    this.#moved[0] = v;
    this.basis.direction(this.#delta, this.#moved, 1);
  }

  #agree(entering: number, leaving: number): boolean {
    const pivot = this.#delta[leaving];
    const allowed = this.basis.updates > 0 ? AGREEMENT : 0.1;
    return Math.abs(pivot - this.#rate[entering]) < allowed * Math.abs(pivot);
  }

  /** Swaps the nonbasic and the basic index at these places; the latter goes to `side`. */
  #exchange(enteringPlace: number, leavingPlace: number, side: number): void {
    const { basics, nonbasics, nonbasicCount, state } = this;
    const rate = this.#rate, reduced = this.#reduced;
    const entering = nonbasics[enteringPlace], leaving = basics[leavingPlace];
    const price = reduced[entering] / rate[entering];
    for (let s = 0; s < nonbasicCount; s++) reduced[nonbasics[s]] -= price * rate[nonbasics[s]];
    reduced[leaving] = price;
    this.basis.exchange(entering, leaving, rate, this.#delta);
    state[basics[leavingPlace] = entering] = BASIC;
    state[nonbasics[enteringPlace] = leaving] = side;
    this.value[leaving] = side === AT_LOWER ? this.lower[leaving] : this.upper[leaving];
  }
}
