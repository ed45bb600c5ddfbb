/** What one row says about a box. */
import type { Affine } from "./affine.ts";
import { relativeDoubt } from "./feasibility.ts";
import { type Box, down, EPSILON, lowered, raised, up } from "./interval.ts";
import type { Row } from "./model.ts";

/** `SHRUNK`: some range lost a good part of its width. `LOOSE`: the row holds on the whole box. */
export const EMPTY = -1, LOOSE = 0, KEPT = 1, SHRUNK = 2;

/** Integer ranges are rounded with this share to spare, for bounds such as 0.3 / 0.1. */
const INTEGER_MARGIN = 1e-13;
const GOOD_PART = 0.1;
/** A glance leaves a row to the full pass if its slack is within this share of mattering. */
const PLAINLY = 1e-6;
/** Up to this share of doubt in a coefficient, twice the share covers dividing by it. */
const MOST_DOUBT = 0.25;

/** Lowers a variable's upper bound to `to`, if that is lower. NaN changes nothing. */
export function cutAbove({ upper }: Box, isInteger: Uint8Array, j: number, to: number): void {
  if (isInteger[j]) to = Math.floor(to + INTEGER_MARGIN * (1 + Math.abs(to)));
  upper[j] = lowered(upper[j], to);
}

export function cutBelow({ lower }: Box, isInteger: Uint8Array, j: number, to: number): void {
  if (isInteger[j]) to = Math.ceil(to - INTEGER_MARGIN * (1 + Math.abs(to)));
  lower[j] = raised(lower[j], to);
}

/** `LOOSE` or `KEPT` for an inequality that plainly cannot shrink the box. Most rows at a node are such. */
export function glanceAt({ affine, op }: Row, { lower, upper }: Box): number | undefined {
  if (op === "=") return undefined;
  const { indices, values, constant } = affine;
  let ends = 0, swing = 0, widest = 0;
  for (let k = 0; k < values.length; k++) {
    const j = indices[k], low = values[k] * lower[j], high = values[k] * upper[j];
    const reach = Math.abs(high - low);
    ends += low + high;
    swing += reach;
    if (reach > widest) widest = reach;
  }
  const middle = constant + ends / 2, slack = (op === "<=" ? -middle : middle) + swing / 2;
  if (!(widest < (1 - PLAINLY) * slack)) return undefined;
  return swing <= slack ? LOOSE : KEPT;
}

export function propagateRow(row: Row, box: Box, isInteger: Uint8Array): number {
  const { affine, op } = row, doubt = relativeDoubt(row);
  if (doubt > MOST_DOUBT) return KEPT;
  const first = propagate(affine, op === ">=" ? -1 : 1, 0, box, isInteger, doubt);
  if (op !== "=" || first === EMPTY) return first;
  const second = propagate(affine, -1, 0, box, isInteger, doubt);
  return second === EMPTY ? EMPTY : Math.max(first, second);
}

/**
 * Shrinks the box to where sign · affine ≤ limit can hold: no variable may use more than the slack
 * that is left when every term is at its least. Rounded outward, for coefficients that may be off by
 * the share `doubt`.
 */
export function propagate(
  { indices, values, constant }: Affine,
  sign: number,
  limit: number,
  box: Box,
  isInteger: Uint8Array,
  doubt: number = 0,
): number {
  const { lower, upper } = box;
  let room = limit - sign * constant, size = Math.abs(limit) + Math.abs(constant);
  // The largest term is kept apart, so that its own size does not loosen its variable's new bound.
  let terms = 4, largest = -1, apart = 0, widest = 0, swing = 0;
  for (let k = 0; k < values.length; k++) {
    const a = sign * values[k], j = indices[k];
    if (a === 0) continue;
    let least = a * (a > 0 ? lower[j] : upper[j]);
    const reach = Math.abs(a) * (upper[j] - lower[j]);
    swing += reach;
    if (reach > widest) widest = reach;
    if (least === 0) continue;
    if (Math.abs(least) > Math.abs(apart)) {
      const former = apart;
      apart = least;
      least = former;
      largest = k;
    }
    room -= least;
    size += Math.abs(least);
    terms++;
  }
  if (!(size < Infinity && apart < Infinity)) return KEPT;
  room += (terms * EPSILON + doubt) * size;
  const slack = room - apart + (4 * EPSILON + doubt) * Math.abs(apart);
  if (slack < 0) return EMPTY;

  let outcome = swing <= slack && slack < Infinity ? LOOSE : KEPT;
  const all = widest > slack, end = all ? values.length : largest + 1;
  for (let k = all ? 0 : Math.max(largest, 0); k < end; k++) {
    const j = indices[k], width = upper[j] - lower[j];
    if (!(Math.abs(values[k]) * width > slack) && k !== largest) continue;
    const a = sign * values[k], far = a > 0 ? upper[j] : lower[j];
    const from = k === largest ? 0 : a > 0 ? lower[j] : upper[j];
    const step = (k === largest ? room : slack) / a,
      spare = (2 * doubt + EPSILON) * Math.abs(step) || 0;
    if (a > 0) cutAbove(box, isInteger, j, up(from + step + spare));
    else cutBelow(box, isInteger, j, down(from + step - spare));
    if (lower[j] > upper[j]) return EMPTY;
    const closed = far !== (a > 0 ? upper[j] : lower[j]) && Math.abs(far) === Infinity;
    if (closed || upper[j] - lower[j] < (1 - GOOD_PART) * width) outcome = SHRUNK;
  }
  return outcome;
}
