/**
 * A laboratory for branching rules: seeded problems, comparisons, and pictures of a search.
 *
 * @example
 * ```ts
 * import { assertStringIncludes } from "@std/assert";
 * import { bisection, omegaDivision } from "../../mod.ts";
 * import { compareRules, firstExample, formatTable } from "./mod.ts";
 *
 * const comparison = await compareRules({
 *   problems: { paper: firstExample(), bowl: "bowl-10-3-3-1" },
 *   rules: [omegaDivision(), bisection()],
 * });
 * assertStringIncludes(formatTable(comparison), "2 of 2");
 * ```
 *
 * @module
 */
export { compareRules } from "./compare.ts";
export type * from "./comparison.ts";
export { formatCsv } from "./csv.ts";
export { formatDot } from "./dot.ts";
export {
  type DenseConstraint,
  type DenseProblem,
  type DenseRatio,
  FAMILIES,
  generated,
  times,
  uniform,
} from "./families.ts";
export { firstExample, secondExample } from "./paper_problems.ts";
export { performanceProfile } from "./profile.ts";
export { formatTable } from "./table.ts";
export { type SearchTree, searchTree, type TreeNode } from "./tree.ts";
