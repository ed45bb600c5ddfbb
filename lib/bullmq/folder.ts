import type { Brief, Report, Slice } from "../internal.ts";
import type { Redis } from "./connection.ts";

/** A job's data. */
export interface Ticket {
  solve: string;
  slice: Slice;
}

/** How long a folder outlives a coordinator that died. */
const LIFE_MS = 60_000;
/** A late report must not bring a folder back. */
const PUT_IF_OPEN = `if redis.call("exists", KEYS[1]) == 1 then
  redis.call("hset", KEYS[1], ARGV[1], ARGV[2])
end`;

/**
 * A solve's one key in Redis: its brief, and the reports not yet taken. A report is not the job's
 * return value, because BullMQ would keep a copy of that in its log of events.
 */
export class Folder {
  readonly #redis: Redis;
  readonly #key: string;

  constructor(redis: Redis, queue: string, solve: string) {
    this.#redis = redis;
    this.#key = `ratiosum:${queue}:${solve}`;
  }

  async open(brief: Brief): Promise<void> {
    const text = JSON.stringify(brief);
    throwAnyError(
      await this.#redis.multi().hset(this.#key, "brief", text).pexpire(this.#key, LIFE_MS).exec(),
    );
  }

  /** Puts off the folder's end; false if it is gone. */
  async renew(): Promise<boolean> {
    return await this.#redis.pexpire(this.#key, LIFE_MS) === 1;
  }

  async isOpen(): Promise<boolean> {
    return await this.#redis.exists(this.#key) === 1;
  }

  async brief(): Promise<Brief | null> {
    return JSON.parse(await this.#redis.hget(this.#key, "brief") ?? "null");
  }

  async put(report: Report): Promise<void> {
    await this.#redis.eval(PUT_IF_OPEN, 1, this.#key, report.id, JSON.stringify(report));
  }

  async take(id: number): Promise<Report | null> {
    const [text] = await Promise.all([
      this.#redis.hget(this.#key, `${id}`),
      this.#redis.hdel(this.#key, `${id}`),
    ]);
    return JSON.parse(text ?? "null");
  }

  async close(): Promise<void> {
    await this.#redis.del(this.#key);
  }
}

/** A transaction gives its commands' errors as values. */
function throwAnyError(replies: [Error | null, unknown][] | null): void {
  for (const [error] of replies ?? []) if (error) throw error;
}
