/**
 * The search on many machines, through a BullMQ queue on Redis. Start the workers with
 * `deno task worker`, or with the `ratiosum-worker` binary.
 *
 * @module
 */
export type { SpreadOptions } from "../internal.ts";
export { connectQueue, type QueueOptions, type SolveQueue } from "./client.ts";
export { QueueError } from "./error.ts";
