import { newContext } from "../lp/engines.ts";
import { modelOf, type ProblemBuilder } from "../model/builder.ts";
import type { Problem } from "../model/json.ts";
import { writeCheckpoint } from "../search/checkpoint.ts";
import { Clock } from "../search/clock.ts";
import type { Ledger } from "../search/ledger.ts";
import { openLedger, Run } from "../search/solver.ts";
import { type Source, Stream } from "../search/stream.ts";
import type { Iteration, Solution, Solver } from "../search/types.ts";
import { Coordinator } from "./coordinator.ts";
import { readSpreadOptions, type SpreadOptions, type SpreadSettings } from "./options.ts";
import { pluginsFrom, readSources } from "./plugin_sources.ts";
import { Threads } from "./threads.ts";

/** The options of {@link solveInParallel}. */
export interface ParallelOptions extends SpreadOptions {
  /**
   * Each is the absolute URL of a module, whose default export is a plugin, a list of them or a
   * function that returns either; or the name of a built-in rule, `"omega"` or `"bisection"`.
   */
  plugins?: readonly (string | URL)[];
}

/** About what it costs to start a worker. A solve that ends sooner starts none. */
const ALONE_MS = 200;

/**
 * Solves on several threads, and iterates and awaits like `solve()`. It begins on the calling
 * thread, and calls in workers only if the search lasts. From then on, an iteration stands for a
 * worker's slice of many divisions, and has no `node` or `split`.
 *
 * @example
 * ```ts
 * import { assertAlmostEquals } from "@std/assert";
 * import { ratioProblem } from "../../mod.ts";
 * import { solveInParallel } from "./mod.ts";
 *
 * // 4/x + x is least, at 4, where x = 2.
 * const problem = ratioProblem().ratio([0], 4, [1], 0).linear([1]).box(1, 5);
 * const { value } = await solveInParallel(problem, { workers: 2, timeLimitMs: 60_000 });
 * assertAlmostEquals(value!, 4, 4e-6);
 * ```
 */
export function solveInParallel(
  problem: ProblemBuilder | Problem,
  options: ParallelOptions = {},
): Solver {
  const model = modelOf(problem);
  const settings = readSpreadOptions(options, model.n);
  const ledger = openLedger(model, settings, true);
  const source = new Handover(ledger, settings, readSources(options.plugins));
  return Object.assign(new Stream(source), { checkpoint: () => writeCheckpoint(ledger) });
}

/** Searches on this thread until a worker is ready, and then coordinates. */
class Handover implements Source {
  readonly #ledger: Ledger;
  readonly #settings: SpreadSettings;
  readonly #sources: readonly string[];
  readonly #clock = new Clock();
  readonly #coordinator: Coordinator;
  #run?: Run;
  #interrupted = false;
  #handedOver = false;

  constructor(ledger: Ledger, settings: SpreadSettings, sources: readonly string[]) {
    this.#ledger = ledger;
    this.#settings = settings;
    this.#sources = sources;
    const crew = new Threads(settings.workers, sources);
    this.#coordinator = new Coordinator(ledger, settings, this.#clock, crew);
  }

  interrupt(): void {
    this.#interrupted = true;
    this.#run?.interrupt();
    this.#coordinator.interrupt();
  }

  async advance(quiet: boolean): Promise<Iteration | Solution> {
    const step = this.#handedOver ? undefined : await this.#alone(quiet).catch(this.#fail);
    if (step && "status" in step) await this.#coordinator.close();
    return step ?? this.#coordinator.advance(quiet);
  }

  /** The next step on this thread; undefined once the workers have taken over. */
  async #alone(quiet: boolean): Promise<Iteration | Solution | undefined> {
    const ledger = this.#ledger, coordinator = this.#coordinator;
    const canShare = (): boolean => ledger.frontier.size > 1;
    const run = this.#run ??= await this.#newRun();
    if (this.#interrupted) run.interrupt();
    while (!(coordinator.isReady && canShare())) {
      const step = await run.advance(false);
      if ("status" in step) return step;
      if (step.elapsedMs > ALONE_MS && canShare()) coordinator.start();
      if (!quiet) return step;
    }
    this.#handedOver = true;
    run.interrupt();
    await run.advance(true);
    return undefined;
  }

  async #newRun(): Promise<Run> {
    const plugins = await pluginsFrom(this.#sources);
    return new Run(this.#ledger, { ...this.#settings, plugins }, newContext(), this.#clock);
  }

  readonly #fail = async (error: unknown): Promise<never> => {
    await this.#coordinator.close();
    throw error;
  };
}
