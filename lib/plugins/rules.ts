/** The built-in branching rules: ordinary plugins on the public hooks. */
import type { Node, Plugin, Split } from "./plugin.ts";

/** Cuts at `place(j)` along the j with the largest weight · distance to the nearer face. */
function deepestCut(node: Node, place: (j: number) => number): Split | undefined {
  const { lower, upper, weights } = node;
  let index = -1;
  let best = 0;
  for (let j = 0; j < weights.length; j++) {
    if (weights[j] === 0) continue;
    const at = place(j);
    const score = weights[j] * Math.min(upper[j] - at, at - lower[j]);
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
