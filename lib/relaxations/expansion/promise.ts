/** Which problems suit the expansion. It searches a dimension for each variable; the envelope, for each ratio. */
import { valueAt } from "../../model/affine.ts";
import { excess } from "../../model/feasibility.ts";
import { rangeOf } from "../../model/interval.ts";
import type { Region } from "../../model/region.ts";
import { isCurved, type Presolved, type Quotient } from "../../presolve/presolved.ts";
import { structureOf } from "../../presolve/structure.ts";

/** A denominator is mild, or steep, if it spans less, or more, than this factor on the box. */
export const MILD = 40;
const STEEP = 1e3;
/** Beyond this many free variables its boxes are too many, however many the ratios. */
const MOST_FREE = 32;
/** The two take as long where the dimensions are this many times the root of the number of ratios. */
const BREAK_EVEN = 3.6;
/** An equality removes only this much of a dimension, since the bounds of its variable cut across the boxes. */
const EQUALITY = 0.75;
/** An integer with this many values is divided as often as a continuous variable. */
const MANY_VALUES = 20;

export function promise({ region, ratios }: Presolved): number {
  const { n, lower, upper, rows, isInteger } = region;
  const curved = ratios.filter(isCurved);
  const equalities = rows.filter(({ op }) => op === "=").length;
  let free = 0, dimensions = 0;
  for (let j = 0; j < n; j++) {
    if (!(lower[j] < upper[j])) continue;
    free++;
    dimensions += isInteger[j] ? dimensionOf(upper[j] - lower[j] + 1) : 1;
  }
  if (curved.length < 2 || free - equalities > MOST_FREE) return 0;
  dimensions *= 1 - EQUALITY * equalities / free;
  if (dimensions <= bearable(region, curved)) return 2;
  return structureOf(region).isBinary ? 0 : 0.5;
}

/** The share of a dimension that an integer with so many values counts for. */
function dimensionOf(values: number): number {
  return Math.min(Math.log(2 * values) / Math.log(2 * MANY_VALUES), 1);
}

/** The most dimensions in which it beats the envelope. */
function bearable(region: Region, curved: readonly Quotient[]): number {
  const usual = BREAK_EVEN * Math.sqrt(curved.length);
  if (region.integers.length > 0) return usual;
  // Its remainder grows with the denominators' spread, and near a pole it needs tiny boxes.
  const spreads = curved.map(({ denominator }) => {
    const { low, high } = rangeOf(denominator, region);
    return low > 0 ? high / low : Infinity;
  }).sort((a, b) => a - b);
  const spread = spreads[spreads.length >> 1];
  if (spread > STEEP) return curved.length / 4;
  return spread < MILD && fillsBox(region) ? 3 * curved.length : usual;
}

/** Whether the rows leave much of the box, so that most boxes need no LP. */
function fillsBox({ lower, upper, rows }: Region): boolean {
  const centre = lower.map((low, j) => (low + upper[j]) / 2);
  return rows.every((row) => row.op !== "=" && excess(row, valueAt(row.affine, centre)) <= 0);
}
