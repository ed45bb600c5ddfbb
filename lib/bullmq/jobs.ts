/** A pool behind a queue: each slice is a job. */
import type { Brief, Inbox, Slice, WorkerPool } from "../internal.ts";
import { QueueError } from "./error.ts";
import { Folder } from "./folder.ts";
import type { Link, Subscriber } from "./link.ts";

const JOB_OPTIONS = { attempts: 3, removeOnComplete: true, removeOnFail: true };

export class Jobs implements WorkerPool, Subscriber {
  readonly #link: Link;
  readonly #workers?: number;
  readonly #id = crypto.randomUUID();
  readonly #folder: Folder;
  /** The slices in flight, each with its latest posting. */
  readonly #posted = new Map<number, { slice: Slice; posting: Promise<void> }>();
  #brief!: Brief;
  #inbox!: Inbox;
  #opening?: Promise<void>;
  #closed = false;
  #lost = false;
  #stopWaiting?: () => void;

  constructor(link: Link, workers: number | undefined) {
    this.#link = link;
    this.#workers = workers;
    this.#folder = new Folder(link.redis, link.queue.name, this.#id);
  }

  /** With no worker in sight, jobs wait for one. */
  get size(): number {
    return this.#workers ?? Math.max(this.#link.workersPerSolve, 1);
  }

  start(brief: Brief, inbox: Inbox): void {
    [this.#brief, this.#inbox] = [brief, inbox];
    if (this.#link.isClosed) return this.abandon(new QueueError("The queue has been closed."));
    this.#link.subscribe(this.#id, this);
    this.#opening = this.#folder.open(brief).catch(this.#refused);
  }

  send(slice: Slice): void {
    const options = { ...JOB_OPTIONS, jobId: this.#jobId(slice.id) };
    const post = async (): Promise<void> => {
      await this.#opening;
      await this.#link.queue.add("slice", { solve: this.#id, slice }, options);
    };
    this.#posted.set(slice.id, { slice, posting: post().catch(this.#refused) });
  }

  completed(id: number): void {
    this.#collect(id).catch(this.#refused);
  }

  failed(id: number, reason: string): void {
    if (!this.#posted.has(id)) return;
    this.#inbox.fail(new QueueError(`The workers gave up on a slice: ${reason}`));
  }

  /** Puts back what Redis has lost, as it may when it restarts. */
  tend(): void {
    if (this.#closed) return;
    const { redis, queue } = this.#link;
    this.#folder.renew().then(async (isOpen) => {
      if (!isOpen && !this.#closed) await (this.#opening = this.#folder.open(this.#brief));
      await Promise.all([...this.#posted].map(async ([id, { slice, posting }]) => {
        await posting;
        if (await redis.exists(queue.toKey(this.#jobId(id)))) return;
        await this.#collect(id);
        if (this.#posted.has(id) && !this.#closed) this.send(slice);
      }));
    }).catch(this.#refused);
  }

  dismiss(): Promise<void> {
    return this.#inbox.dismiss();
  }

  abandon(error: QueueError): void {
    this.#lost = true;
    this.#inbox.fail(error);
    this.#stopWaiting?.();
  }

  close(): Promise<void> {
    this.#closed = true;
    return new Promise((resolve) => {
      this.#clear().catch(() => {}).then(resolve);
      this.#stopWaiting = resolve;
      if (this.#lost) resolve();
    });
  }

  /** A job that a worker holds cannot be removed. It removes itself, and leaves no report. */
  async #clear(): Promise<void> {
    try {
      await Promise.all([
        this.#folder.close(),
        ...[...this.#posted].map(async ([id, { posting }]) => {
          await posting;
          await this.#link.queue.remove(this.#jobId(id));
        }),
      ]);
    } finally {
      this.#link.unsubscribe(this.#id);
    }
  }

  async #collect(id: number): Promise<void> {
    const report = await this.#folder.take(id);
    if (!report) return;
    this.#posted.delete(id);
    this.#inbox.report(report);
  }

  #jobId(slice: number): string {
    return `${this.#id}.${slice}`;
  }

  readonly #refused = (cause: unknown): void => {
    const message = `A command to Redis at ${this.#link.address} failed: ${Object(cause).message}`;
    this.#inbox.fail(new QueueError(message, { cause }));
  };
}
