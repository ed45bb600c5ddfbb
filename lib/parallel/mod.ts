/**
 * The search on several threads: Web Workers under Deno and in browsers, worker threads on Node.
 *
 * @module
 */
export type { SpreadOptions } from "../internal.ts";
export { type ParallelOptions, solveInParallel } from "./solve.ts";
