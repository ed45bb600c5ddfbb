/** One ratio of a few binary variables, as a table of its values. */
import { floats } from "../../arrays.ts";
import { type Affine, coefficient, sizeAt, valueAt } from "../../model/affine.ts";
import { type Box, EPSILON } from "../../model/interval.ts";
import type { Quotient } from "../../presolve/presolved.ts";

/** A weight is kept above exp(−this), so that a state which was written off can come back. */
const DEEPEST = 60;

/**
 * Bit k of a state is the k-th free variable. A *message* is a price that the factor pays for a
 * variable being 1. At a temperature T, a state's weight is exp(−(value + prices) / T).
 */
export class Factor {
  /** Its variables, ascending, and where their messages start. */
  readonly variables: readonly number[];
  readonly firstMessage: number;
  /** The difference between its greatest and its least value on the region. */
  readonly swing: number;
  /** The places in `variables` of those that are free in the box. */
  readonly free: number[] = [];
  temperature: number = 1;
  /** During a sweep, the free variable whose turn it is. */
  turn: number = 0;
  /** A safe lower bound on the ratio in each state of all its variables; ∞ if that is infeasible. */
  readonly #values: Float64Array;
  /** The same for the states of the free ones. */
  readonly #table: Float64Array;
  /** Level by level, with 2ᵏ entries from place 2ᵏ: the weights, summed over the variables done. */
  readonly #weights: Float64Array;
  /** Likewise, the product of the `#odds` of the variables still to come. */
  readonly #later: Float64Array;
  /** The factor on the weights that each free variable's change of message has made since {@link heat}. */
  readonly #odds: Float64Array;

  constructor(ratio: Quotient, variables: readonly number[], region: Box, firstMessage: number) {
    const states = 1 << variables.length;
    this.variables = variables;
    this.firstMessage = firstMessage;
    this.#values = tabulate(ratio, variables, region);
    this.#table = floats(states);
    this.#weights = floats(2 * states);
    this.#later = floats(Math.max(states, 2));
    this.#odds = floats(variables.length);
    let least = Infinity, most = -Infinity;
    for (const value of this.#values) {
      if (value < least) least = value;
      if (value > most && value < Infinity) most = value;
    }
    this.swing = Math.max(most - least, 0) || 0;
  }

  get states(): number {
    return 1 << this.free.length;
  }

  restrict({ lower, upper }: Box): void {
    let fixed = 0, mask = 0;
    this.free.length = 0;
    for (let k = 0; k < this.variables.length; k++) {
      const j = this.variables[k];
      if (lower[j] === upper[j]) fixed |= lower[j] << k;
      else mask |= 1 << k, this.free.push(k);
    }
    const values = this.#values, table = this.#table, { states } = this;
    for (let state = 0, bits = 0; state < states; state++, bits = (bits - mask) & mask) {
      table[state] = values[fixed | bits];
    }
  }

  /** Works out the weights for these messages. */
  heat(messages: Float64Array, temperature: number): void {
    const { states } = this, priced = this.#price(messages), weights = this.#weights;
    let least = Infinity;
    for (let state = 0; state < states; state++) if (priced[state] < least) least = priced[state];
    const coldness = 1 / (this.temperature = temperature), lightest = Math.exp(-DEEPEST);
    for (let state = 0; state < states; state++) {
      const depth = (priced[state] - least) * coldness;
      weights[states + state] = depth < DEEPEST ? Math.exp(-depth) : lightest;
    }
    this.#odds.fill(1);
  }

  startSweep(): void {
    const later = this.#later;
    this.turn = 0;
    later[1] = 1;
    for (let k = this.free.length - 1, size = 1; k > 0; k--, size *= 2) {
      const odds = this.#odds[k];
      for (let at = size; at < 2 * size; at++) {
        later[2 * at + 1] = (later[2 * at] = later[at]) * odds;
      }
    }
  }

  /** The logarithm of the odds against the variable whose turn it is being 1. */
  belief(): number {
    const weights = this.#weights, later = this.#later, size = this.states >> this.turn + 1;
    let zero = 0, one = 0;
    for (let at = size; at < 2 * size; at++) {
      zero += weights[2 * at] * later[at];
      one += weights[2 * at + 1] * later[at];
    }
    return Math.log(zero / (one * this.#odds[this.turn]));
  }

  /** Raises that variable's message so that its belief rises by `change`, and passes the turn on. */
  advance(messages: Float64Array, change: number): void {
    const weights = this.#weights, size = this.states >> this.turn + 1;
    messages[this.firstMessage + this.free[this.turn]] += change * this.temperature;
    const odds = this.#odds[this.turn++] *= Math.exp(-change);
    for (let at = size; at < 2 * size; at++) {
      weights[at] = weights[2 * at] + odds * weights[2 * at + 1];
    }
  }

  /**
   * The least of value + prices. Adds to `ifZero` and `ifOne` how much more it is with each free
   * variable held there.
   */
  least(messages: Float64Array, ifZero: Float64Array, ifOne: Float64Array): number {
    const priced = this.#price(messages);
    for (let k = this.free.length - 1; k >= 0; k--) {
      const half = 1 << k, j = this.variables[this.free[k]];
      let zero = Infinity, one = Infinity;
      for (let state = 0; state < half; state++) {
        const without = priced[state], within = priced[half + state];
        if (without < zero) zero = without;
        if (within < one) one = within;
        if (within < without) priced[state] = within;
      }
      if (zero > one) ifZero[j] += zero - one;
      if (one > zero) ifOne[j] += one - zero;
    }
    return priced[0];
  }

  /** Each state's value + prices, in scratch space. */
  #price(messages: Float64Array): Float64Array {
    const priced = this.#later, table = this.#table, { states, free } = this;
    priced[0] = 0;
    for (let k = 0; k < free.length; k++) addBit(priced, k, messages[this.firstMessage + free[k]]);
    for (let state = 0; state < states; state++) priced[state] += table[state];
    return priced;
  }
}

/** Fills in the states whose highest bit is k, as those without it plus `amount`. */
function addBit(sums: Float64Array, k: number, amount: number): void {
  for (let state = 0, half = 1 << k; state < half; state++) {
    sums[half + state] = sums[state] + amount;
  }
}

function tabulate(
  { numerator, denominator, least }: Quotient,
  variables: readonly number[],
  { lower }: Box,
): Float64Array {
  const [[N, sizeN], [D, sizeD]] = [numerator, denominator].map((affine) => {
    const sums = floats(1 << variables.length), sizes = floats(sums.length);
    [sums[0], sizes[0]] = [valueAt(affine, lower), sizeAt(affine, lower)];
    variables.forEach((j, k) => {
      addBit(sums, k, coefficient(affine, j));
      addBit(sizes, k, Math.abs(coefficient(affine, j)));
    });
    return [sums, sizes];
  });
  const fixed = (affine: Affine): number =>
    affine.indices.reduce((count, j) => count + +(lower[j] !== 0), 0);
  // Beside the rounding here, there is room for that of adding the prices to a value.
  const rounding = (fixed(numerator) + fixed(denominator) + variables.length + 8) * EPSILON;
  for (let state = 0; state < N.length; state++) {
    const top = N[state] - rounding * sizeN[state], highest = D[state] + rounding * sizeD[state];
    const height = top > 0 ? highest : Math.max(D[state] - rounding * sizeD[state], least);
    N[state] = highest < least ? Infinity : top / height;
  }
  return N;
}
