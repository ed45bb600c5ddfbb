/**
 * Solves over HTTP: a handler for any runtime that has `Request` and `Response`, and its client.
 *
 * @example
 * ```ts
 * import { assertAlmostEquals } from "@std/assert";
 * import { createHandler, solveRemote } from "./mod.ts";
 *
 * await using server = Deno.serve({ hostname: "127.0.0.1", port: 0 }, createHandler());
 *
 * // 4/x + x is least, at 4, where x = 2.
 * const solver = solveRemote(`http://127.0.0.1:${server.addr.port}`, {
 *   ratios: [{ c: [0], alpha: 4, d: [1], gamma: 0 }],
 *   linear: { c: [1] },
 *   lower: 1,
 *   upper: 5,
 * });
 * for await (const step of solver) console.log(step.iteration, step.value, step.bound);
 * assertAlmostEquals((await solver).value!, 4, 4e-6);
 * ```
 *
 * @module
 */
export { RemoteError } from "./answer.ts";
export { type RemoteOptions, solveRemote } from "./client.ts";
export { createHandler } from "./handler.ts";
export type { Caps, HandlerOptions } from "./policy.ts";
export type { RequestOptions } from "./protocol.ts";
