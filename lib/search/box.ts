/** An open box at rest, and its way to and from the node that a relaxation works on. */
import type { Basis } from "../lp/lp.ts";
import type { Box } from "../model/interval.ts";
import type { FocusNode } from "../relaxations/relaxation.ts";

/** Holds only what differs from the root, so its size does not grow with untouched variables. */
export interface OpenBox {
  /** Given only once the box is kept, since a worker has just two ids for each iteration. */
  id: number;
  readonly parent: number | null;
  readonly depth: number;
  readonly bound: number;
  /** Triples: a coordinate, its lower end and its upper end. */
  readonly ranges: readonly number[];
  /** Triples: a coordinate, its ω and its weight. Any other has its middle, and weight 0. */
  readonly advice: readonly number[];
  readonly basis?: Basis;
  /** The plugins' priority. */
  rank: number;
  /** Whether it has left the frontier. */
  taken: boolean;
  /** Whether it comes from a checkpoint, whose root may have been larger than this one. */
  readonly resumed?: boolean;
}

/** A range narrower than this share of its position cannot usefully be divided. */
const NARROWEST = 1e-14;
/** Nor can one this narrow, which ends a search that closes in on zero. */
const NEGLIGIBLE = 1e-150;
/** The heap that a box and its three arrays take when empty, with its place in the frontier. */
const BOX_BYTES = 320;

const scratch: number[] = [0.5];

export function pack(focus: FocusNode, root: Box, parent: number | null): OpenBox {
  const { lower, upper, omega, weights, bound, basis, depth } = focus;
  let count = 0;
  const note = (j: number, first: number, second: number): void => {
    scratch[count++] = j;
    scratch[count++] = first;
    scratch[count++] = second;
  };
  for (let j = 0; j < lower.length; j++) {
    if (lower[j] !== root.lower[j] || upper[j] !== root.upper[j]) note(j, lower[j], upper[j]);
  }
  const ranges = scratch.slice(0, count);
  count = 0;
  for (let j = 0; j < lower.length; j++) {
    if (!(weights[j] > 0)) continue;
    const width = upper[j] - lower[j];
    if (!(width > NARROWEST * Math.abs(lower[j]) + NEGLIGIBLE && width < Infinity)) continue;
    const inside = omega[j] >= lower[j] && omega[j] <= upper[j];
    note(j, inside ? omega[j] : lower[j] + width / 2, Math.min(weights[j], Number.MAX_VALUE));
  }
  const advice = scratch.slice(0, count);
  return { id: -1, parent, depth, bound, ranges, advice, basis, rank: bound, taken: false };
}

export function unpack(
  { ranges, bound, basis, depth }: OpenBox,
  root: Box,
  focus: FocusNode,
): void {
  const { lower, upper } = focus;
  lower.set(root.lower);
  upper.set(root.upper);
  for (let k = 0; k < ranges.length; k += 3) {
    lower[ranges[k]] = ranges[k + 1];
    upper[ranges[k]] = ranges[k + 2];
  }
  focus.bound = bound;
  focus.basis = basis;
  focus.depth = depth;
}

/** What the relaxation expected of a cut at its ω along coordinate j. */
export function predictedGain({ advice }: OpenBox, { lower, upper }: Box, j: number): number {
  for (let k = 0; k < advice.length; k += 3) {
    if (advice[k] === j) {
      return advice[k + 2] * Math.min(upper[j] - advice[k + 1], advice[k + 1] - lower[j]);
    }
  }
  return 0;
}

export function bytesOf({ ranges, advice, basis }: OpenBox): number {
  return BOX_BYTES + 8 * (ranges.length + advice.length + (basis?.length ?? 0));
}
