/** A ratio that depends on one choice alone is linear in that choice's binaries. */
import { type Affine, forEachPair } from "../model/affine.ts";
import { type Box, copyBox, down, quotientRange, rangeOf } from "../model/interval.ts";
import type { Row } from "../model/model.ts";
import { EMPTY, propagateRow } from "../model/propagate.ts";
import type { Region } from "../model/region.ts";
import type { Quotient } from "./presolved.ts";
import { isBinary, structureOf } from "./structure.ts";

/** Binaries of which at most one is 1, and the variables that equalities make functions of them. */
interface Choice {
  readonly members: readonly number[];
  readonly defined: Map<number, Row>;
}

/** That of a ratio whose variables are all fixed. */
const NO_CHOICE: Choice = { members: [], defined: new Map() };

/** Finds the region's choices, and makes linear the ratios that hang on one of them. */
export class Choices {
  readonly #region: Region;
  /** The choice that each variable belongs to, if any. */
  readonly #choiceOf = new Map<number, Choice>();
  /** All the binaries at 0, and the other variables on the region. Only changed for a moment. */
  readonly #box: Box;

  constructor(region: Region) {
    this.#region = region;
    this.#box = copyBox(region);
    for (const { members, most } of structureOf(region).cardinalities) {
      if (most === 1) this.#open(members);
    }
    this.#define();
    for (const j of region.integers) if (isBinary(region, j)) this.#open([j]);
    this.#define();
  }

  #open(members: readonly number[]): void {
    if (members.some((j) => this.#choiceOf.has(j))) return;
    const choice = { members, defined: new Map() };
    for (const j of members) {
      this.#choiceOf.set(j, choice);
      this.#box.upper[j] = 0;
    }
  }

  /** Finds the equalities over one new variable and the members of one choice. */
  #define(): void {
    const choiceOf = this.#choiceOf;
    for (const row of choiceOf.size > 0 ? this.#region.rows : []) {
      if (row.op !== "=") continue;
      const variables = this.#freeIn([row.affine]),
        others = variables.filter((j) => !choiceOf.has(j));
      const choice = others.length === 1 &&
        this.#onlyChoiceOf(variables.filter((j) => choiceOf.has(j)));
      if (!choice || variables.some((j) => choice.defined.has(j))) continue;
      choice.defined.set(others[0], row);
      choiceOf.set(others[0], choice);
    }
  }

  /** A function that is at most the ratio at every feasible point; undefined if it is of no one choice. */
  linearised({ numerator, denominator, least, most }: Quotient): Affine | undefined {
    const variables = this.#freeIn([numerator, denominator]),
      choice = variables.length === 0 ? NO_CHOICE : this.#onlyChoiceOf(variables);
    if (!choice) return undefined;
    const box = this.#box, { members } = choice, region = this.#region;
    const defined = variables.filter((j) => choice.defined.has(j));
    const leastWith = (chosen?: number): number => {
      if (chosen !== undefined) box.lower[chosen] = box.upper[chosen] = 1;
      const possible = defined.every((j) =>
        propagateRow(choice.defined.get(j)!, box, region.isInteger) !== EMPTY
      );
      const top = rangeOf(numerator, box), { low, high } = rangeOf(denominator, box);
      for (const j of defined) [box.lower[j], box.upper[j]] = [region.lower[j], region.upper[j]];
      if (chosen !== undefined) box.lower[chosen] = box.upper[chosen] = 0;
      return possible && high >= least
        ? quotientRange(top, Math.max(low, least), Math.min(high, most)).low
        : NaN;
    };
    // What is infeasible may have any value.
    const leasts = [leastWith(), ...members.map((j) => leastWith(j))];
    const worst = leasts.reduce((most, value) => value > most ? value : most, -Infinity);
    if (!Number.isFinite(worst)) return undefined;
    const [constant, ...values] = leasts.map((value) => Number.isNaN(value) ? worst : value);
    return {
      indices: Int32Array.from(members),
      values: Float64Array.from(values, (value) => down(value - constant)),
      constant,
    };
  }

  #freeIn(affines: Affine[]): number[] {
    const { lower, upper } = this.#region, variables: number[] = [];
    forEachPair(affines[0], affines.at(-1)!, (j) => lower[j] < upper[j] && variables.push(j));
    return variables;
  }

  #onlyChoiceOf(variables: number[]): Choice | undefined {
    const choice = this.#choiceOf.get(variables[0]);
    return variables.every((j) => this.#choiceOf.get(j) === choice) ? choice : undefined;
  }
}
