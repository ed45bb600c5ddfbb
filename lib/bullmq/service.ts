/** A worker process's side of the queue. */
import { pluginsFrom, Searcher } from "../internal.ts";
import { type Redis, Worker } from "./connection.ts";
import { Folder, type Ticket } from "./folder.ts";

export interface ServiceOptions {
  queue: string;
  /** The sources of the plugins. */
  plugins: readonly string[];
  /** A job whose worker is silent for this long goes to another. */
  stallMs: number;
  log(line: string): void;
}

/** This many solves stay presolved, the most recent ones. */
const MOST_SEARCHERS = 16;
/** A slice that has outlived this many workers probably kills them. */
const MOST_STALLS = 5;
const SWEEP_MS = 1000;

export class Service {
  readonly #redis: Redis;
  readonly #options: ServiceOptions;
  readonly #worker: Worker<Ticket>;
  readonly #searchers = new Map<string, Searcher>();
  readonly #sweeper = setInterval(() => this.#sweep().catch(() => {}), SWEEP_MS);
  #busy?: Searcher;

  constructor(redis: Redis, options: ServiceOptions) {
    const { queue, stallMs, log } = this.#options = options;
    this.#redis = redis;
    this.#worker = new Worker<Ticket>(queue, ({ data }) => this.#search(data), {
      connection: redis,
      lockDuration: stallMs,
      stalledInterval: stallMs,
      maxStalledCount: MOST_STALLS,
      runRetryDelay: SWEEP_MS,
    });
    let last: string | undefined;
    this.#worker.on("error", ({ message }) => message !== last && log(last = message));
    this.#worker.on("failed", (job, { message }) => log(`Job ${job?.id} failed: ${message}`));
    this.#worker.on("stalled", (id) => log(`Job ${id} lost its worker, and is queued again.`));
  }

  async ready(): Promise<void> {
    await this.#worker.waitUntilReady();
  }

  /** Finishes the slice in hand, if Redis is there to hear of it. */
  async close(): Promise<void> {
    clearInterval(this.#sweeper);
    await this.#worker.close(this.#redis.status !== "ready");
    this.#redis.disconnect();
  }

  async #search({ solve, slice }: Ticket): Promise<void> {
    const folder = this.#folderOf(solve);
    const searcher = this.#busy = this.#searchers.get(solve) ?? await this.#open(folder);
    if (!searcher) return;
    this.#searchers.delete(solve);
    this.#searchers.set(solve, searcher);
    try {
      const report = await searcher.search(slice);
      if (!("status" in report && report.status === "interrupted")) await folder.put(report);
    } finally {
      this.#busy = undefined;
    }
    const [oldest] = this.#searchers.keys();
    if (this.#searchers.size > MOST_SEARCHERS) await this.#forget(oldest);
  }

  /** Undefined if the solve has ended. */
  async #open(folder: Folder): Promise<Searcher | undefined> {
    const brief = await folder.brief();
    return brief ? new Searcher(brief, await pluginsFrom(this.#options.plugins)) : undefined;
  }

  /** Stops work on the solves that have ended. */
  async #sweep(): Promise<void> {
    if (this.#redis.status !== "ready") return;
    for (const solve of [...this.#searchers.keys()]) {
      if (!await this.#folderOf(solve).isOpen()) await this.#forget(solve);
    }
  }

  async #forget(solve: string): Promise<void> {
    const searcher = this.#searchers.get(solve);
    if (searcher === this.#busy) return searcher?.interrupt();
    this.#searchers.delete(solve);
    await searcher?.close();
  }

  #folderOf(solve: string): Folder {
    return new Folder(this.#redis, this.#options.queue, solve);
  }
}
