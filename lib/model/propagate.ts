/** What one row says about a box. */
import type { Form } from "./form.ts";
import { type Box, down, EPSILON, up } from "./interval.ts";
import type { Row } from "./model.ts";

/** `SHRUNK`: some range lost a good part of its width. `LOOSE`: the row holds on the whole box. */
export const EMPTY = -1, LOOSE = 0, KEPT = 1, SHRUNK = 2;

/** Whole-number ranges are rounded with this margin, for bounds such as 0.3 / 0.1. */
const WHOLE_MARGIN = 1e-9;
const GOOD_PART = 0.1;

/** Lowers a variable's upper bound to `to`, if that is lower. NaN changes nothing. */
export function cutAbove({ upper }: Box, whole: Uint8Array, j: number, to: number): void {
  if (to < upper[j]) upper[j] = whole[j] ? Math.floor(to + WHOLE_MARGIN) : to;
}

export function cutBelow({ lower }: Box, whole: Uint8Array, j: number, to: number): void {
  if (to > lower[j]) lower[j] = whole[j] ? Math.ceil(to - WHOLE_MARGIN) : to;
}

export function propagateRow({ form, op }: Row, box: Box, whole: Uint8Array): number {
  const first = propagate(form, op === ">=" ? -1 : 1, 0, box, whole);
  if (op !== "=" || first === EMPTY) return first;
  const second = propagate(form, -1, 0, box, whole);
  return second === EMPTY ? EMPTY : Math.max(first, second);
}

/**
 * Shrinks the box to where sign · form ≤ limit can hold: no variable may use more than the slack
 * that is left when every term is at its least. Rounded outward.
 */
export function propagate(
  { indices, values, constant }: Form,
  sign: number,
  limit: number,
  box: Box,
  whole: Uint8Array,
): number {
  const { lower, upper } = box;
  let slack = limit - sign * constant, size = Math.abs(limit) + Math.abs(constant);
  let terms = 4, open = -1, widest = 0, swing = 0;
  for (let k = 0; k < values.length; k++) {
    const a = sign * values[k], j = indices[k];
    if (a === 0) continue;
    const least = a * (a > 0 ? lower[j] : upper[j]);
    const reach = Math.abs(a) * (upper[j] - lower[j]);
    swing += reach;
    if (reach > widest) widest = reach;
    if (least === 0) continue;
    if (least === -Infinity) {
      if (open >= 0) return KEPT;
      open = k;
    } else {
      slack -= least;
      size += Math.abs(least);
      terms++;
    }
  }
  slack += terms * EPSILON * size;
  if (open < 0 && slack < 0) return EMPTY;
  if (widest <= slack) return swing <= slack ? LOOSE : KEPT;

  let outcome = KEPT;
  for (let k = Math.max(open, 0), end = open < 0 ? values.length : open + 1; k < end; k++) {
    const a = sign * values[k], j = indices[k];
    const width = upper[j] - lower[j];
    if (!(Math.abs(a) * width > slack)) continue;
    if (a > 0) cutAbove(box, whole, j, up((open < 0 ? lower[j] : 0) + slack / a));
    else cutBelow(box, whole, j, down((open < 0 ? upper[j] : 0) + slack / a));
    if (lower[j] > upper[j]) return EMPTY;
    if (open >= 0 && width === Infinity || upper[j] - lower[j] < (1 - GOOD_PART) * width) {
      outcome = SHRUNK;
    }
  }
  return outcome;
}
