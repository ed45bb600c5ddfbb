import { newEnvironment } from "../../lp/engines.ts";
import type { Iteration, SolveResult } from "../../search/results.ts";
import type { TreeState } from "../../search/tree_state.ts";
import { Clock } from "../clock.ts";
import { pluginsFrom } from "../plugin_sources.ts";
import { Run } from "../solver.ts";
import type { Source } from "../stream.ts";
import { Coordinator, type WorkerPool } from "./coordinator.ts";
import type { SpreadSettings } from "./options.ts";

/** About what it costs to start a worker. A solve that ends sooner starts none. */
const ALONE_MS = 200;

/** Searches on this thread until a worker is ready, and then coordinates. */
export class Handover implements Source {
  readonly #tree: TreeState;
  readonly #settings: SpreadSettings;
  readonly #sources: readonly string[];
  readonly #clock = new Clock();
  readonly #coordinator: Coordinator;
  #run?: Run;
  #interrupted = false;
  #handedOver = false;

  constructor(
    tree: TreeState,
    settings: SpreadSettings,
    pool: WorkerPool,
    sources: readonly string[],
  ) {
    this.#tree = tree;
    this.#settings = settings;
    this.#sources = sources;
    this.#coordinator = new Coordinator(tree, settings, this.#clock, pool);
  }

  interrupt(): void {
    this.#interrupted = true;
    this.#run?.interrupt();
    this.#coordinator.interrupt();
  }

  async advance(quiet: boolean): Promise<Iteration | SolveResult> {
    const step = this.#handedOver ? undefined : await this.#alone(quiet).catch(this.#fail);
    if (step && "status" in step) await this.#coordinator.close();
    return step ?? this.#coordinator.advance(quiet);
  }

  /** The next step on this thread; undefined once the workers have taken over. */
  async #alone(quiet: boolean): Promise<Iteration | SolveResult | undefined> {
    const tree = this.#tree, coordinator = this.#coordinator;
    const canShare = (): boolean => tree.frontier.size > 1 && tree.isShareable;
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
    return new Run(this.#tree, { ...this.#settings, plugins }, newEnvironment(), this.#clock);
  }

  readonly #fail = async (error: unknown): Promise<never> => {
    await this.#coordinator.close();
    throw error;
  };
}
