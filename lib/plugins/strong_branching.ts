import type { Node, Plugin, Split } from "./plugin.ts";
import { predictedAt } from "./rules.ts";

const MOST_CANDIDATES = 4;
/** A cut that promises less than this share of the best is not tried, so every wide range gets cut. */
const LEAST_SHARE = 0.1;

/**
 * Strong branching: tries the four cuts that ω-division ranks highest, and keeps the one that
 * raises the bounds most. An iteration bounds up to eight boxes.
 */
export function strongBranching(): Plugin {
  return {
    name: "strong",
    candidates(node: Node): Split[] {
      const cuts = node.omega.map((at, index) => ({
        index,
        at,
        score: predictedAt(node, index, at),
      }))
        .filter(({ score }) => score > 0)
        .sort((a, b) => b.score - a.score);
      return cuts.slice(0, MOST_CANDIDATES)
        .filter(({ score }) => score >= LEAST_SHARE * cuts[0].score)
        .map(({ index, at }) => ({ index, at }));
    },
  };
}
