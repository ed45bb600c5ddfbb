import type { ClosedCounts, Statistics } from "./results.ts";

/** The counts of a search that has done nothing. */
export function noStatistics(): Statistics {
  const closed = { bound: 0, empty: 0, pruned: 0, indivisible: 0, discarded: 0 };
  return { nodes: 0, depth: 0, lps: 0, pivots: 0, closed, bestIteration: null };
}

/** Adds the work of a part of a search to that of the whole. */
export function addStatistics(whole: Statistics, part: Statistics): void {
  whole.nodes += part.nodes;
  whole.depth = Math.max(whole.depth, part.depth);
  whole.lps += part.lps;
  whole.pivots += part.pivots;
  for (const reason of Object.keys(whole.closed) as (keyof ClosedCounts)[]) {
    whole.closed[reason] += part.closed[reason];
  }
}
