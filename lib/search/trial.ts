/** Which of the splits that were tried on a box is kept. */
import type { OpenBox } from "./box.ts";

/** A box that has been bounded: one to keep open, or just its bound if it needs no dividing. */
export type Bounded = OpenBox | number;

/** The bounds of a split's two children. */
export type Pair = readonly [number, number];

export function boundOf(box: Bounded): number {
  return typeof box === "number" ? box : box.bound;
}

/**
 * Whether the gains of one pair over their parent's bound have a larger product than the other's.
 * Products tie at 0 and at ∞; then the lesser gain decides, and then the greater.
 */
export function gainsMore(one: Pair, other: Pair, parent: number): boolean {
  const own = scoresOf(one, parent), theirs = scoresOf(other, parent);
  const k = own.findIndex((score, k) => score !== theirs[k]);
  return k >= 0 && own[k] > theirs[k];
}

function scoresOf(bounds: Pair, parent: number): number[] {
  const gains = bounds.map((bound) => bound > parent ? bound - parent : 0);
  const least = Math.min(...gains), most = Math.max(...gains);
  return [most === Infinity ? most : least * most, least, most];
}
