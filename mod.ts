/**
 * The proven global optimum of a sum of linear ratios under linear constraints.
 *
 * @example
 * ```ts
 * import { assertAlmostEquals } from "@std/assert";
 * import { ratioProblem } from "./mod.ts";
 *
 * const solver = ratioProblem()
 *   .ratio([0], 1, [1], 0.5) // 1 / (x + 0.5)
 *   .ratio([0], 2, [-1], 1.5) // 2 / (1.5 − x)
 *   .box(0, 1)
 *   .maximize()
 *   .solve();
 *
 * for await (const step of solver) console.log(step.iteration, step.value, step.bound);
 * assertAlmostEquals((await solver).value!, 14 / 3, 1e-5);
 * ```
 *
 * @module
 */
export { type ErrorCode, type ErrorDetails, RatioError } from "./lib/errors.ts";
export { type ProblemBuilder, ratioProblem } from "./lib/solve/builder.ts";
export type * from "./lib/model/json.ts";
export type * from "./lib/plugins/plugin.ts";
export { pseudoCost } from "./lib/plugins/pseudocost_branching.ts";
export { bisection, omegaDivision } from "./lib/plugins/rules.ts";
export { strongBranching } from "./lib/plugins/strong_branching.ts";
export type { RelaxationName } from "./lib/relaxations/names.ts";
export type * from "./lib/search/results.ts";
export type * from "./lib/solve/types.ts";
