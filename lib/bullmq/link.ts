/** A program's connection to one queue, which all its solves share. */
import { Queue, QueueEvents, type Redis } from "./connection.ts";
import { QueueError } from "./error.ts";
import type { Ticket } from "./folder.ts";

/** A solve in progress. Its jobs' ids are its own id, a dot and the slice's. */
export interface Subscriber {
  completed(slice: number): void;
  failed(slice: number, reason: string): void;
  /** Called about once a second while Redis answers. */
  tend(): void;
  /** Ends the solve, and clears its keys. */
  dismiss(): Promise<void>;
  /** Redis is out of reach. */
  abandon(error: QueueError): void;
}

const BEAT_MS = 1000;
/** Beats are counted, and not time, so that a busy event loop is not taken for a silent server. */
const MOST_SILENT_BEATS = 5;

export class Link {
  readonly redis: Redis;
  readonly queue: Queue<Ticket>;
  readonly address: string;
  readonly #events: QueueEvents;
  readonly #subscribers = new Map<string, Subscriber>();
  readonly #heart = setInterval(() => this.#beat(), BEAT_MS);
  #workers = 0;
  #silentBeats = 0;
  #closing?: Promise<void>;

  constructor(redis: Redis, address: string, name: string) {
    this.redis = redis;
    this.address = address;
    this.queue = new Queue(name, { connection: redis });
    this.#events = new QueueEvents(name, { connection: redis });
    // A connection that breaks is made again, and one that stays broken shows as silence.
    this.queue.on("error", () => {});
    this.#events.on("error", () => {});
    this.#events.on("completed", ({ jobId }) => {
      const [solve, slice] = jobId.split(".");
      this.#subscribers.get(solve)?.completed(Number(slice));
    });
    this.#events.on("failed", ({ jobId, failedReason }) => {
      const [solve, slice] = jobId.split(".");
      this.#subscribers.get(solve)?.failed(Number(slice), failedReason);
    });
  }

  /** Solves in progress share the workers. */
  get workersPerSolve(): number {
    return Math.ceil(this.#workers / Math.max(this.#subscribers.size, 1));
  }

  get isClosed(): boolean {
    return this.#closing !== undefined;
  }

  /** Waits until events are heard and the workers are counted, or for one beat at most. */
  async ready(): Promise<void> {
    let timer;
    await Promise.race([
      Promise.allSettled([this.#events.waitUntilReady(), this.#countWorkers()]),
      new Promise((resolve) => timer = setTimeout(resolve, BEAT_MS)),
    ]);
    clearTimeout(timer);
  }

  subscribe(id: string, subscriber: Subscriber): void {
    this.#subscribers.set(id, subscriber);
  }

  unsubscribe(id: string): void {
    this.#subscribers.delete(id);
  }

  close(): Promise<void> {
    return this.#closing ??= this.#disconnect();
  }

  async #disconnect(): Promise<void> {
    await Promise.all([...this.#subscribers.values()].map((subscriber) => subscriber.dismiss()));
    clearInterval(this.#heart);
    const closing = Promise.allSettled([this.#events.close(), this.queue.close()]);
    this.redis.disconnect();
    await closing;
  }

  /** Some hosts refuse to list their clients. The count then stays as it was. */
  async #countWorkers(): Promise<void> {
    this.#workers = await this.queue.getWorkersCount().catch(() => this.#workers);
  }

  #beat(): void {
    if (this.#silentBeats++ === 0) {
      this.#countWorkers().then(() => {
        this.#silentBeats = 0;
        for (const subscriber of this.#subscribers.values()) subscriber.tend();
      });
    } else if (this.#silentBeats > MOST_SILENT_BEATS) {
      const seconds = MOST_SILENT_BEATS * BEAT_MS / 1000;
      const message = `Cannot reach Redis at ${this.address}: no answer in ${seconds} s. ` +
        "The solver's checkpoint() holds the work so far.";
      for (const subscriber of this.#subscribers.values()) {
        subscriber.abandon(new QueueError(message));
      }
    }
  }
}
