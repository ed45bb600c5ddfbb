import { gainOf } from "../model/gain.ts";
import type { Node, Plugin, SearchState, Split, Trial } from "./plugin.ts";
import { Pseudocosts } from "./pseudocosts.ts";
import { deepestCut, predictedAt } from "./rules.ts";

/**
 * Pseudocost branching: ω-division, with each coordinate's score multiplied by what its earlier
 * splits gained for each unit of theirs. One value may serve many solves, even at once.
 */
export function pseudoCost(): Plugin {
  const memory = new WeakMap<SearchState, Map<number, Pseudocosts>>();

  /** Relaxations that race may have different coordinates, which their number tells apart. */
  function costsOf({ lower: { length } }: Node, search: SearchState): Pseudocosts {
    const tables = memory.get(search) ?? new Map<number, Pseudocosts>();
    if (!tables.has(length)) memory.set(search, tables.set(length, new Pseudocosts()));
    return tables.get(length)!;
  }

  return {
    name: "pseudocost",
    branch(node: Node, search: SearchState): Split | undefined {
      const costs = costsOf(node, search);
      const weights = node.weights.map((weight, j) => weight && weight * costs.rate(j));
      return deepestCut({ ...node, weights }, (j) => node.omega[j]);
    },
    observe({ node, split: { index, at }, bounds }: Trial, search: SearchState): void {
      // No child gains more than closes it, not even an empty one.
      const gap = Math.abs((search.value ?? Infinity) - node.bound);
      const [below, above] = bounds.map((bound) => Math.min(Math.abs(bound - node.bound), gap));
      costsOf(node, search).record(index, gainOf(below, above), predictedAt(node, index, at));
    },
  };
}
