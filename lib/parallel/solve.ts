import type { ProblemBuilder, ProblemInput, Solver } from "../../mod.ts";
import { openSearch, readSources, type SpreadOptions } from "../internal.ts";
import { Threads } from "./threads.ts";

/** The options of {@link solveInParallel}. */
export interface ParallelOptions extends SpreadOptions {
  /**
   * Each is the absolute URL of a module, whose default export is a plugin, a list of them or a
   * function that returns either; or the name of a built-in rule: `"omega"`, `"bisection"`,
   * `"strong"` or `"pseudocost"`.
   */
  plugins?: readonly (string | URL)[];
}

/**
 * Solves on several threads, and iterates and awaits like `solve()`. It begins on the calling
 * thread, and calls in workers only if the search lasts. From then on, an iteration stands for a
 * worker's slice of many divisions, and has no `node` or `split`.
 *
 * @example
 * ```ts
 * import { assertAlmostEquals } from "@std/assert";
 * import { ratioProblem } from "../../mod.ts";
 * import { solveInParallel } from "./mod.ts";
 *
 * // 4/x + x is least, at 4, where x = 2.
 * const problem = ratioProblem().ratio([0], 4, [1], 0).linear([1]).box(1, 5);
 * const { value } = await solveInParallel(problem, { workers: 2, timeLimitMs: 60_000 });
 * assertAlmostEquals(value!, 4, 4e-6);
 * ```
 */
export function solveInParallel(
  problem: ProblemBuilder | ProblemInput,
  options: ParallelOptions = {},
): Solver {
  const search = openSearch(problem, options), sources = readSources(options.plugins);
  return search.shareWith(new Threads(search.workers, sources), sources);
}
