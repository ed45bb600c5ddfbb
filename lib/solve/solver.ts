/** Drives a search: its limits, its pauses and its end. */
import { newEnvironment, release } from "../lp/engines.ts";
import type { HighsEnvironment } from "../lp/highs.ts";
import type { Environment } from "../lp/lp.ts";
import type { Model } from "../model/model.ts";
import { PresolveOutcome } from "../presolve/presolved.ts";
import type { Race } from "../search/race.ts";
import type { Iteration, SolveResult, Status } from "../search/results.ts";
import type { Division } from "../search/search.ts";
import { start } from "../search/start.ts";
import { TreeState } from "../search/tree_state.ts";
import { checkCoordinates, readCheckpoint, writeCheckpoint } from "./checkpoint.ts";
import { Clock } from "./clock.ts";
import { readOptions, type Settings } from "./options.ts";
import { reportProgress } from "./progress.ts";
import { type Source, Stream } from "./stream.ts";
import type { Checkpoint, SolveProgress, Solver } from "./types.ts";

/** Yields a pause, a promise to wait for, or an iteration. */
type Steps = Generator<Promise<unknown> | Division | undefined, Status, void>;

const BYTES_PER_MB = 2 ** 20;

/** Frees the Wasm memory of a solver that is dropped before its end. */
const dropped = new FinalizationRegistry(release);

/** `engines` replaces the LP engines, whose word is never taken on trust. */
export function createSolver(
  model: Model,
  options: unknown,
  engines?: Environment["engines"],
): Solver {
  const settings = readOptions(options, model);
  const tree = openTree(model, settings);
  return new LocalSolver(tree, new Run(tree, settings, newEnvironment(engines)));
}

/** The tree that a solve with these settings begins from. With `lending`, it can lend boxes. */
export function openTree(model: Model, settings: Settings, lending: boolean = false): TreeState {
  const ranked = lending || settings.plugins.some((plugin) => plugin.priority);
  const tree = new TreeState(model, settings, ranked);
  tree.frontier.relaxation = settings.relaxation;
  tree.racing = settings.relaxation === "auto";
  if (settings.resume !== undefined) readCheckpoint(settings.resume, tree);
  if (settings.start) tree.incumbent.consider(settings.start);
  return tree;
}

class LocalSolver extends Stream implements Solver {
  readonly #tree: TreeState;

  constructor(tree: TreeState, run: Run) {
    super(run);
    this.#tree = tree;
  }

  checkpoint(): Checkpoint {
    return writeCheckpoint(this.#tree);
  }
}

/** The search on this thread. Between two iterations, the tree's open boxes may be exchanged. */
export class Run implements Source {
  readonly #tree: TreeState;
  readonly #settings: Settings;
  readonly #env: HighsEnvironment;
  readonly #clock: Clock;
  #steps?: Steps;
  #race?: Race;
  #interrupted = false;
  #reported: number;

  constructor(tree: TreeState, settings: Settings, env: Environment, clock: Clock = new Clock()) {
    this.#tree = tree;
    this.#settings = settings;
    this.#env = { ...env, wasmLimitBytes: settings.wasmLimitMb * BYTES_PER_MB };
    this.#clock = clock;
    this.#reported = tree.incumbent.value;
    dropped.register(this, env.resources);
  }

  interrupt(): void {
    this.#interrupted = true;
  }

  async advance(quiet: boolean): Promise<Iteration | SolveResult> {
    const clock = this.#clock, { counter } = this.#env, { signal, timeLimitMs } = this.#settings;
    const steps = this.#steps ??= this.#search();
    try {
      while (!this.#interrupted && !signal?.aborted) {
        if (clock.read() >= timeLimitMs && !this.#isOver()) {
          return this.#end(this.#tree.outcome ?? "time_limit");
        }
        this.#report();
        if (clock.isTurnDue(counter.work)) {
          await clock.turn(counter.work);
          continue;
        }
        const { done, value } = steps.next();
        if (done) return this.#end(value);
        if (value instanceof Promise) await this.#waitFor(value);
        else if (value && !quiet) return this.#iteration(value);
      }
      return this.#end("interrupted");
    } catch (error) {
      if (error instanceof PresolveOutcome) return this.#end(error.status);
      this.#release();
      throw error;
    }
  }

  *#search(): Steps {
    const tree = this.#tree, env = this.#env;
    const { plugins, tightening, heuristics, maxIterations, memoryLimitMb } = this.#settings;
    const last = tree.iterations + maxIterations;
    tree.reopen();
    if (tree.outcome) return tree.outcome;

    const elapsedMs = (): number => this.#clock.read();
    const onCoordinates = (count: number): void => checkCoordinates(tree, count);
    const race = this.#race = yield* start(tree, {
      env,
      elapsedMs,
      plugins,
      tightening,
      heuristics,
      memoryBytes: Math.max(memoryLimitMb, 1) * BYTES_PER_MB,
      onCoordinates,
    });
    while (!race.isOver) {
      if (tree.iterations >= last) return tree.outcome ?? "iteration_limit";
      if (race.bytes > memoryLimitMb * BYTES_PER_MB) return tree.outcome ?? "memory_limit";
      yield yield* race.step();
    }
    return race.unbounded ? "unbounded" : tree.outcome!;
  }

  #report(): void {
    reportProgress(this.#settings, this.#clock, this.#tree, this.#phase());
  }

  #phase(): SolveProgress["phase"] {
    return !this.#race ? "presolve" : this.#tree.frontier.rooted ? "search" : "root";
  }

  /** Progress goes on meanwhile, since HiGHS may take seconds to arrive over a network. */
  async #waitFor(promise: Promise<unknown>): Promise<void> {
    const settled = promise.then(() => true);
    while (this.#settings.onProgress) {
      let timer;
      const due = new Promise((resolve) => timer = setTimeout(resolve, this.#clock.untilReportMs));
      if (await Promise.race([settled, due]).finally(() => clearTimeout(timer!))) return;
      this.#clock.read();
      this.#report();
    }
    await settled;
  }

  #isOver(): boolean {
    return this.#race?.isOver ?? this.#tree.outcome !== undefined;
  }

  #iteration({ node, split }: Division): Iteration {
    const tree = this.#tree;
    const { value, bound, gap, x, elapsedMs } = tree.progress(this.#clock.read());
    const improved = tree.incumbent.value < this.#reported;
    this.#reported = tree.incumbent.value;
    const iteration = tree.iterations, open = tree.frontier.size;
    return { iteration, value, bound, gap, x, improved, open, elapsedMs, node, split };
  }

  #end(status: Status): SolveResult {
    const { lps, pivots } = this.#env.counter;
    Object.assign(this.#tree.statistics, { lps, pivots });
    this.#release();
    return this.#tree.solution(status, this.#clock.read());
  }

  #release(): void {
    this.#steps = this.#race = undefined;
    release(this.#env.resources);
  }
}
