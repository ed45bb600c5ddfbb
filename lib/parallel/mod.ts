/**
 * The search on several threads: Web Workers under Deno and in browsers, worker threads on Node.
 *
 * @module
 */
export type { SpreadOptions } from "./options.ts";
export { type ParallelOptions, solveInParallel } from "./solve.ts";
