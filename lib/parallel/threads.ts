/** A pool of Web Workers, or of worker threads on Node. */
import type { Brief, Inbox, Report, Slice, WorkerPool } from "../internal.ts";

/** A worker's first message is its brief, and all later ones are slices. */
export type Order = { brief: Brief; plugins: readonly string[] } | Slice;
export type Answer = "ready" | Report | { fault: string };

interface Thread {
  postMessage(order: Order): void;
  terminate(): unknown;
}

interface Listener {
  hear(answer: Answer): void;
  fail(fault: string): void;
}

interface Platform {
  cores: number;
  spawn(listener: Listener): Thread;
}

export class Threads implements WorkerPool {
  readonly #count?: number;
  readonly #plugins: readonly string[];
  readonly #threads: Thread[] = [];
  /** The number of slices with each thread that is ready. */
  readonly #loads = new Map<Thread, number>();
  #closed = false;

  constructor(count: number | undefined, plugins: readonly string[]) {
    this.#count = count;
    this.#plugins = plugins;
  }

  get size(): number {
    return this.#loads.size;
  }

  start(brief: Brief, inbox: Inbox): void {
    const fail = (fault: string): void => inbox.fail(new Error(`A worker failed: ${fault}`));
    platform().then(({ cores, spawn }) => {
      while (!this.#closed && this.#threads.length < (this.#count ?? cores)) {
        const hear = (answer: Answer): void => {
          if (answer !== "ready" && "fault" in answer) return fail(answer.fault);
          this.#loads.set(thread, answer === "ready" ? 0 : this.#loads.get(thread)! - 1);
          if (answer === "ready") inbox.wake();
          else inbox.report(answer);
        };
        const thread = spawn({ hear, fail });
        this.#threads.push(thread);
        thread.postMessage({ brief, plugins: this.#plugins });
      }
    }).catch((error) => fail(error.message));
  }

  send(slice: Slice): void {
    const [thread, load] = [...this.#loads].reduce((a, b) => b[1] < a[1] ? b : a);
    this.#loads.set(thread, load + 1);
    thread.postMessage(slice);
  }

  async close(): Promise<void> {
    this.#closed = true;
    await Promise.all(this.#threads.map((thread) => thread.terminate()));
  }
}

/** The build for browsers has no `globalThis.process`, which drops Node's branch from it. */
async function platform(): Promise<Platform> {
  if ((globalThis as { process?: unknown }).process && typeof Worker === "undefined") {
    const [node, os] = await Promise.all([import("node:worker_threads"), import("node:os")]);
    // A worker inherits Node's flags, and `--input-type` would forbid starting it from a file.
    const program = `import(${JSON.stringify(new URL("./worker.ts", import.meta.url))})`;
    return {
      cores: os.availableParallelism(),
      spawn: ({ hear, fail }) =>
        new node.Worker(program, { eval: true })
          .on("message", hear)
          .on("error", (error) => fail(String(error)))
          .on("exit", (code) => fail(`it ended with code ${code}.`)),
    };
  }
  return { cores: navigator.hardwareConcurrency || 1, spawn: spawnWebWorker };
}

function spawnWebWorker({ hear, fail }: Listener): Thread {
  // Bundlers find the worker's module by exactly this expression.
  const worker = new Worker(new URL("./worker.ts", import.meta.url), { type: "module" });
  worker.onmessage = ({ data }) => hear(data);
  worker.onerror = (event) => {
    event.preventDefault();
    fail(event.message ?? "its module, worker.js, could not be loaded.");
  };
  return worker;
}
