/** Structure in the region that bounds and heuristics can use. Each is found once. */
import type { Range } from "../model/interval.ts";
import type { Region } from "../model/region.ts";

/** A row that keeps the number of ones among its `members` from `fewest` to `most`. */
export interface Cardinality {
  /** Its place among the region's rows. */
  readonly row: number;
  readonly members: readonly number[];
  /** The members' common coefficient. The row's value is this times their count, plus `offset`. */
  readonly coefficient: number;
  readonly offset: number;
  readonly fewest: number;
  readonly most: number;
}

export interface Structure {
  /** Whether every variable that is not fixed is 0 or 1. */
  readonly isBinary: boolean;
  /** The cardinality constraints, the longest first. Those with `most` = 1 are choose-one. */
  readonly cardinalities: readonly Cardinality[];
}

/** A count this near to an integer, for its size, was meant to be that integer. */
const NEAR = 1e-9;

const known = new WeakMap<Region, Structure>();

export function structureOf(region: Region): Structure {
  if (!known.has(region)) {
    const { lower, upper, rows } = region;
    const cardinalities = rows.flatMap((_, f) => cardinalityOf(region, f) ?? []);
    known.set(region, {
      isBinary: region.integers.length > 0 &&
        lower.every((low, j) => low === upper[j] || isBinary(region, j)),
      cardinalities: cardinalities.sort((a, b) => b.members.length - a.members.length),
    });
  }
  return known.get(region)!;
}

export function isBinary({ lower, upper, isInteger }: Region, j: number): boolean {
  return isInteger[j] === 1 && lower[j] === 0 && upper[j] === 1;
}

/** The least and the greatest count at which the row's value lies within `values`. */
export function countsWithin(
  { coefficient, offset }: Pick<Cardinality, "coefficient" | "offset">,
  values: Range,
): Range {
  const ends = [values.low, values.high].map((value) => (value - offset) / coefficient);
  const [low, high] = coefficient > 0 ? ends : ends.reverse();
  const spare = NEAR * (1 + Math.abs(offset / coefficient));
  return { low: Math.ceil(low - spare), high: Math.floor(high + spare) };
}

function cardinalityOf(region: Region, row: number): Cardinality | undefined {
  const { affine: { indices, values, constant }, op, sizes } = region.rows[row];
  const members: number[] = [];
  let coefficient = 0, offset = constant;
  for (let k = 0; k < values.length; k++) {
    const j = indices[k];
    if (values[k] === 0) continue;
    coefficient ||= values[k];
    if (values[k] !== coefficient || !region.isInteger[j]) return undefined;
    if (isBinary(region, j)) members.push(j);
    else if (region.lower[j] === region.upper[j] && Math.abs(region.lower[j]) <= 1) {
      offset += coefficient * region.lower[j];
    } else return undefined;
  }
  if (members.length < 2 || sizes) return undefined;
  const allowed = { low: op === "<=" ? -Infinity : 0, high: op === ">=" ? Infinity : 0 };
  const { low, high } = countsWithin({ coefficient, offset }, allowed);
  return {
    row,
    members,
    coefficient,
    offset,
    fewest: Math.max(low, 0),
    most: Math.min(high, members.length),
  };
}
