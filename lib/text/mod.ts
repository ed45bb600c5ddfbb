/**
 * Models as text: the CPLEX LP format, with ratios allowed.
 *
 * @example
 * ```ts
 * import { assertEquals } from "@std/assert";
 * import { formatProblem, parseProblem } from "./mod.ts";
 *
 * const problem = parseProblem(`
 *   Maximize
 *    yield: (3 wheat + 4 rye + 50) / (wheat + 2 rye + 10) + 0.1 rye
 *   Subject To
 *    land: wheat + rye <= 10
 *   End`);
 *
 * assertEquals(problem.toJSON().variables, ["wheat", "rye"]);
 * assertEquals(parseProblem(formatProblem(problem)).toJSON(), problem.toJSON());
 * ```
 *
 * @module
 */
export { formatProblem } from "./format.ts";
export { type ParseOptions, parseProblem } from "./parse.ts";
export type { TextWarning } from "./warnings.ts";
