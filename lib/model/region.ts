import { bytes } from "../arrays.ts";
import type { Box } from "./interval.ts";
import type { Row } from "./model.ts";

/** The feasible set: rows, within a box that holds every feasible point. */
export interface Region extends Box {
  readonly n: number;
  readonly rows: readonly Row[];
  /**
   * A typical length along each variable. Every tolerance and every choice of pivot is relative to
   * these, which is why the caller's units do not matter and nothing needs to be rescaled.
   */
  readonly unit: Float64Array;
  readonly integers: readonly number[];
  /** 1 for each integer variable. */
  readonly isInteger: Uint8Array;
  /** For each variable, the directions in which a move can break a row. */
  readonly locks: Uint8Array;
}

export const LOCKED_DOWN = 1, LOCKED_UP = 2;

/** A box of continuous variables, with no rows yet, each locked in both directions. */
export function continuousRegion({ lower, upper }: Box, unit: Float64Array): Region {
  const n = lower.length, locks = bytes(n).fill(LOCKED_DOWN | LOCKED_UP);
  return { n, rows: [], lower, upper, unit, integers: [], isInteger: bytes(n), locks };
}

export function isBounded({ lower, upper }: Box): boolean {
  for (let j = 0; j < lower.length; j++) if (upper[j] - lower[j] === Infinity) return false;
  return true;
}
