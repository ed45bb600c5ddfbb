/** Spreads one search over workers, whatever carries the messages. */
import { RatioError } from "../../errors.ts";
import { modelToJSON } from "../../model/model.ts";
import type { Iteration, SolveResult, Status } from "../../search/results.ts";
import type { TreeState } from "../../search/tree_state.ts";
import type { Clock } from "../clock.ts";
import { reportProgress } from "../progress.ts";
import type { Source } from "../stream.ts";
import { Loans } from "./loans.ts";
import type { SpreadSettings } from "./options.ts";
import { type Brief, errorOf, type Report, type Slice } from "./slice.ts";

/** Where a pool's news goes, at any moment and in any order. */
export interface Inbox {
  report(report: Report): void;
  /** The pool has grown or shrunk. */
  wake(): void;
  /** Ends the solve as `"interrupted"`. Resolves once the pool has been let go. */
  dismiss(): Promise<void>;
  /** The pool cannot go on. */
  fail(error: unknown): void;
}

/** The workers of one solve, and the way to them. */
export interface WorkerPool {
  /** How many workers are ready. */
  readonly size: number;
  start(brief: Brief, inbox: Inbox): void;
  send(slice: Slice): void;
  /** Gives up the slices in flight, and frees everything. Never fails. */
  close(): Promise<void>;
}

/** One slice is searched while the next waits, so that no worker waits for the coordinator. */
const SLICES_PER_WORKER = 2;
const BYTES_PER_MB = 2 ** 20;
const LONGEST_TIMER_MS = 2 ** 31 - 1;

export class Coordinator implements Source {
  readonly #tree: TreeState;
  readonly #settings: SpreadSettings;
  readonly #clock: Clock;
  readonly #pool: WorkerPool;
  readonly #loans: Loans;
  readonly #lastIteration: number;
  readonly #reports: Report[] = [];
  #started = false;
  #closing?: Promise<void>;
  #interrupted = false;
  #failure?: { error: unknown };
  #status?: Status;
  #wake?: () => void;

  /** The tree must be one that can lend. */
  constructor(tree: TreeState, settings: SpreadSettings, clock: Clock, pool: WorkerPool) {
    this.#tree = tree;
    this.#settings = settings;
    this.#clock = clock;
    this.#pool = pool;
    this.#loans = new Loans(tree);
    this.#lastIteration = tree.iterations + settings.maxIterations;
  }

  /** Whether `advance` would get to work, or fail, without waiting for the pool. */
  get isReady(): boolean {
    return this.#started && (this.#pool.size > 0 || this.#failure !== undefined);
  }

  /** Calls in the pool, unless that has been done. */
  start(): void {
    if (this.#started || this.#closing) return;
    this.#started = true;
    const { absoluteGap, relativeGap, tightening, heuristics, start, signal } = this.#settings;
    const { model, frontier: { relaxation } } = this.#tree;
    const options = {
      absoluteGap,
      relativeGap,
      relaxation,
      tightening,
      heuristics,
      wasmLimitMb: this.#settings.wasmLimitMb,
      start: start && Array.from(start),
    };
    signal?.addEventListener("abort", this.interrupt);
    this.#pool.start({ problem: modelToJSON(model), options }, {
      report: (report) => {
        this.#reports.push(report);
        this.#wake?.();
      },
      wake: () => this.#wake?.(),
      dismiss: () => {
        this.interrupt();
        return this.close();
      },
      fail: (error) => {
        this.#failure ??= { error };
        this.#wake?.();
      },
    });
  }

  readonly interrupt = (): void => {
    this.#interrupted = true;
    this.#wake?.();
    this.close();
  };

  /** Gives an iteration for each slice that comes back. */
  async advance(quiet: boolean): Promise<Iteration | SolveResult> {
    const tree = this.#tree;
    try {
      for (;;) {
        const status = this.#outcome();
        if (status) {
          const solution = tree.solution(status, this.#clock.read());
          await this.close();
          return solution;
        }
        this.start();
        // A worker says nothing between its presolve and the end of the root.
        const phase = tree.frontier.rooted ? "search" : "presolve";
        reportProgress(this.#settings, this.#clock, tree, phase);
        const before = tree.incumbent.value, report = this.#reports.shift();
        const accepted = report && this.#accept(report);
        if (!this.#outcome()) this.#deal();
        if (!report) await this.#news();
        else if (accepted && !quiet && tree.frontier.rooted) return this.#iteration(before);
      }
    } catch (error) {
      await this.close();
      throw error;
    }
  }

  /** Lets the pool go. */
  close(): Promise<void> {
    this.#settings.signal?.removeEventListener("abort", this.interrupt);
    return this.#closing ??= this.#started ? this.#pool.close() : Promise.resolve();
  }

  /** How the solve has ended, if it has. Throws if that is by a failure. */
  #outcome(): Status | undefined {
    const tree = this.#tree, { signal, timeLimitMs, memoryLimitMb } = this.#settings;
    const elapsedMs = this.#clock.read();
    if (this.#interrupted || signal?.aborted) return "interrupted";
    if (this.#status ?? tree.outcome) return this.#status ?? tree.outcome;
    if (this.#failure) throw this.#failure.error;
    if (elapsedMs >= timeLimitMs) return "time_limit";
    if (tree.iterations >= this.#lastIteration) return "iteration_limit";
    return tree.frontier.bytes > memoryLimitMb * BYTES_PER_MB ? "memory_limit" : undefined;
  }

  /** Takes in a report; false if its slice has been settled before. */
  #accept(report: Report): boolean {
    if (!this.#loans.has(report.id)) return false;
    if ("error" in report) throw errorOf(report);
    const isRoot = !this.#tree.frontier.rooted;
    try {
      this.#loans.settle(report);
    } catch (cause) {
      if (!(cause instanceof RatioError)) throw cause;
      const fault = "A worker's report is damaged. Run the same release on every worker.";
      throw new Error(fault, { cause });
    }
    // A slice's word holds for its own boxes only.
    if (report.status) this.#status = isRoot ? report.status : "unproven";
    return true;
  }

  #deal(): void {
    const { sliceMs, timeLimitMs } = this.#settings, loans = this.#loans;
    // A slice that ends after the time limit is wasted, and may have to wait for one other.
    const budgetMs = Math.min(sliceMs, (timeLimitMs - this.#clock.elapsedMs) / 3);
    const iterationsLeft = this.#lastIteration - this.#tree.iterations;
    for (let places = SLICES_PER_WORKER * this.#pool.size - loans.size; places > 0; places--) {
      const slice = loans.lend(places, budgetMs, iterationsLeft);
      if (!slice) return;
      this.#pool.send(slice);
    }
  }

  /** Waits for the pool, for an interruption, for the time limit or until progress is due. */
  async #news(): Promise<void> {
    if (this.#reports.length > 0 || this.#outcome()) return;
    const { timeLimitMs, onProgress } = this.#settings, { elapsedMs, untilReportMs } = this.#clock;
    const leftMs = Math.min(timeLimitMs - elapsedMs, onProgress ? untilReportMs : LONGEST_TIMER_MS);
    let timer;
    await new Promise<void>((resolve) => timer = setTimeout(this.#wake = resolve, leftMs));
    clearTimeout(timer);
  }

  #iteration(before: number): Iteration {
    const { iterations: iteration, incumbent, frontier: { size: open } } = this.#tree;
    const progress = this.#tree.progress(this.#clock.read());
    const improved = incumbent.value < before;
    return { iteration, ...progress, improved, open, node: null, split: null };
  }
}
