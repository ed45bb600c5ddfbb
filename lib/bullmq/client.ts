import type { ProblemBuilder, ProblemInput, Solver } from "../../mod.ts";
import { invalid, openSearch, readObject, type SpreadOptions } from "../internal.ts";
import { connect, DEFAULT_QUEUE, readQueueName } from "./connection.ts";
import { Jobs } from "./jobs.ts";
import { Link } from "./link.ts";
import { readRedisUrl } from "./url.ts";

/** The options of {@link connectQueue}. */
export interface QueueOptions {
  /** The queue that the workers serve. Default: `"ratiosum"`. */
  name?: string;
}

/** A queue that worker processes serve. It keeps the program alive until it is closed. */
export interface SolveQueue extends AsyncDisposable {
  /**
   * Solves on the workers, and iterates and awaits like a local solve. An iteration stands for a
   * slice of many divisions. Any number of solves may run at once, and an easy one is one job.
   */
  solve(problem: ProblemBuilder | ProblemInput, options?: SpreadOptions): Solver;
  /** Ends the solves in progress as `"interrupted"`, and disconnects. */
  close(): Promise<void>;
}

/**
 * Connects to a BullMQ queue on Redis. Rejects with a `QueueError` if Redis is out of reach,
 * or is a Redis Cluster or a Sentinel.
 *
 * @example
 * ```ts ignore
 * import { connectQueue } from "./mod.ts";
 *
 * await using queue = await connectQueue("redis://127.0.0.1:6379");
 * const solutions = await Promise.all(problems.map((problem) => queue.solve(problem)));
 * ```
 */
export async function connectQueue(
  url: string | URL,
  options: QueueOptions = {},
): Promise<SolveQueue> {
  const { name = DEFAULT_QUEUE } = readObject(options, ["name"], "options");
  const checked = readQueueName(name, "options.name");
  const link = new Link(await connect(url), readRedisUrl(url).address, checked);
  await link.ready();
  const close = (): Promise<void> => link.close();
  return {
    solve: (problem, options = {}) => solveOn(link, problem, options),
    close,
    [Symbol.asyncDispose]: close,
  };
}

function solveOn(
  link: Link,
  problem: ProblemBuilder | ProblemInput,
  options: SpreadOptions,
): Solver {
  const search = openSearch(problem, options);
  if ((options as { plugins?: unknown }).plugins !== undefined) {
    throw invalid("options.plugins", "jobs carry data only. Start each worker with --plugin FILE.");
  }
  return search.leaveTo(new Jobs(link, search.workers));
}
