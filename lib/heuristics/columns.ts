/** Pairs of affine functions, stored by variable. */
import { floats, ints } from "../arrays.ts";
import { type Affine, forEachPair } from "../model/affine.ts";
import type { Task, WorkCounter } from "../task.ts";

/** Variable j has the entries from `start[j]` up to `start[j + 1]`: a pair, and its coefficient in each half. */
export interface Columns {
  readonly start: Int32Array;
  readonly owner: Int32Array;
  readonly first: Float64Array;
  readonly second: Float64Array;
}

/** The columns of the variables that are `wanted`. */
export function* columnsOf(
  pairs: readonly [Affine, Affine][],
  wanted: Uint8Array,
  counter: WorkCounter,
): Task<Columns> {
  const start = ints(wanted.length + 1);
  const count = (j: number): unknown => start[j + 1] += wanted[j];
  for (const [a, b] of pairs) {
    forEachPair(a, b, count);
    if (counter.spend(4 * a.values.length + 20)) yield;
  }
  for (let j = 0; j < wanted.length; j++) start[j + 1] += start[j];
  const next = start.slice(), owner = ints(start[wanted.length]);
  const first = floats(owner.length), second = floats(owner.length);
  let pair = 0;
  const enter = (j: number, inFirst: number, inSecond: number): void => {
    if (!wanted[j]) return;
    owner[next[j]] = pair;
    first[next[j]] = inFirst;
    second[next[j]++] = inSecond;
  };
  for (; pair < pairs.length; pair++) {
    forEachPair(pairs[pair][0], pairs[pair][1], enter);
    if (counter.spend(8 * pairs[pair][0].values.length + 20)) yield;
  }
  return { start, owner, first, second };
}
