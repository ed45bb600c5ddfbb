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
  /** 1 for each whole-number variable. */
  readonly whole: Uint8Array;
}

/** By how much a row whose form has this value is broken; at most 0 where it holds. */
export function excess({ op }: Row, value: number): number {
  return op === "<=" ? value : op === ">=" ? -value : Math.abs(value);
}
