/** The two rules of the paper: ordinary plugins on the public hooks. */
import type { Node, Plugin, Split } from "./plugin.ts";

/** What a cut of coordinate j promises: its weight · the distance to the nearer face. */
export function predictedAt({ lower, upper, weights }: Node, j: number, at: number): number {
  return weights[j] * Math.min(upper[j] - at, at - lower[j]);
}

/** Cuts at `place(j)` along the j where that promises most. */
export function deepestCut(node: Node, place: (j: number) => number): Split | undefined {
  const { weights } = node;
  let index = -1;
  let best = 0;
  for (let j = 0; j < weights.length; j++) {
    if (weights[j] === 0) continue;
    const score = predictedAt(node, j, place(j));
    if (score > best) [index, best] = [j, score];
  }
  return index < 0 ? undefined : { index, at: place(index) };
}

/**
 * Shen and Li's rule, and the default: cuts at ωⱼ where weightⱼ · min(uⱼ − ωⱼ, ωⱼ − lⱼ) is largest.
 */
export function omegaDivision(): Plugin {
  return {
    name: "omega-division",
    branch(node: Node): Split | undefined {
      const { omega } = node;
      return deepestCut(node, (j) => omega[j]);
    },
  };
}

/**
 * Halves the box where weightⱼ · (uⱼ − lⱼ) is largest.
 *
 * @example
 * ```ts
 * import { assertAlmostEquals } from "@std/assert";
 * import { bisection, ratioProblem } from "../../mod.ts";
 *
 * // 4/x + x is least, at 4, where x = 2.
 * const problem = ratioProblem().ratio([0], 4, [1], 0).linear([1]).box(1, 5);
 * const { value } = await problem.solve({ plugins: [bisection()] });
 * assertAlmostEquals(value!, 4, 4e-6);
 * ```
 */
export function bisection(): Plugin {
  return {
    name: "bisection",
    branch(node: Node): Split | undefined {
      const { lower, upper } = node;
      return deepestCut(node, (j) => (lower[j] + upper[j]) / 2);
    },
  };
}
