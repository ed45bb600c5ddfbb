import type { Statistics } from "./results.ts";

/** The counts of a search that has done nothing. */
export function noStatistics(): Statistics {
  return { nodes: 0, lps: 0, pivots: 0 };
}
