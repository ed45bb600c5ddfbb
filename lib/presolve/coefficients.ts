/** Coefficient tightening: a big M becomes the least M that does the same job. */
import { copyOf } from "../arrays.ts";
import { doubtOn, roundingOf } from "../model/feasibility.ts";
import { EPSILON, up } from "../model/interval.ts";
import type { Row } from "../model/model.ts";
import type { Region } from "../model/region.ts";
import { Sum } from "../model/sum.ts";

/** A coefficient is changed only if that takes this share off it. */
const WORTHWHILE = 1e-3;
/** It stays above this share of the continuous terms, or an LP would lose it in their rounding. */
const SMALLEST = 1e-6;

/**
 * The same inequality on the region's integer points, with smaller coefficients on integers.
 *
 * Write it as g ≤ 0, and let G > 0 be the greatest g on the box. If one step of an integer variable
 * from its worst end takes more than G off g, the row binds only at that end, and a coefficient of
 * G does the same. The row's value at that end is worked out exactly, so nothing of M's size is left
 * in its rounding.
 */
export function tightenedCoefficients(row: Row, region: Region): Row {
  const { affine: { indices, values, constant }, op } = row, { lower, upper, isInteger } = region;
  if (op === "=") return row;
  const sign = op === "<=" ? 1 : -1;
  const worstEnd = (k: number): number => (sign * values[k] > 0 ? upper : lower)[indices[k]];

  const greatest = new Sum();
  let otherTerms = 0;
  greatest.add(sign * constant);
  for (let k = 0; k < values.length; k++) {
    if (values[k] === 0) continue;
    greatest.addProduct(sign * values[k], worstEnd(k));
    if (!isInteger[indices[k]]) otherTerms += Math.abs(values[k] * worstEnd(k));
  }
  let doubt = roundingOf(constant) + doubtOn(row, region);
  if (!(greatest.total > doubt && greatest.total < Infinity)) return row;
  const integral = otherTerms === 0 && Number.isInteger(constant) && values.every(Number.isInteger);
  const least = integral && greatest.size < Number.MAX_SAFE_INTEGER ? greatest.total : Math.max(
    up(greatest.total + EPSILON ** 2 * values.length * greatest.size),
    SMALLEST * otherTerms,
  );

  const isBig = (k: number): boolean =>
    isInteger[indices[k]] === 1 && (1 - WORTHWHILE) * Math.abs(values[k]) > least;
  if (!values.some((_, k) => isBig(k))) return row;
  const side = new Sum(), smaller = copyOf(values);
  side.add(sign * constant);
  for (let k = 0; k < values.length; k++) {
    if (!isBig(k)) continue;
    smaller[k] = Math.sign(values[k]) * least;
    side.addProduct(sign * values[k], worstEnd(k));
    side.addProduct(-sign * smaller[k], worstEnd(k));
    doubt += roundingOf(values[k]) * Math.abs(worstEnd(k));
  }
  const eased = side.total - doubt;
  const affine = { indices, values: smaller, constant: sign * (eased - 2 * roundingOf(eased)) };
  return { affine, op, origin: row.origin ?? row };
}
