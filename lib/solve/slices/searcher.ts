/** A worker's side of one solve. */
import { RatioError } from "../../errors.ts";
import { newEnvironment } from "../../lp/engines.ts";
import { modelOf } from "../../model/draft.ts";
import type { Plugin } from "../../plugins/plugin.ts";
import type { Status } from "../../search/results.ts";
import { noStatistics } from "../../search/statistics.ts";
import type { TreeState } from "../../search/tree_state.ts";
import { readOptions, type Settings } from "../options.ts";
import { openTree, Run } from "../solver.ts";
import { absorb, type Brief, refusalOf, type Report, type Slice, wrap } from "./slice.ts";

/** Feeds slices to one ordinary search, so that the problem is presolved once and its LPs stay warm. */
export class Searcher {
  readonly #settings: Settings;
  readonly #tree: TreeState;
  #run?: Run;
  /** That of the latest run. */
  #env = newEnvironment();

  constructor({ problem, options }: Brief, plugins: readonly Plugin[]) {
    const model = modelOf(problem);
    this.#settings = readOptions({ ...options, plugins, memoryLimitMb: Infinity }, model);
    this.#tree = openTree(model, this.#settings);
  }

  /** Calls must not overlap. */
  async search(slice: Slice): Promise<Report> {
    const { id } = slice, tree = this.#tree, startedAt = performance.now();
    try {
      await this.#load(slice);
      const status = await this.#work(slice, startedAt + slice.budgetMs);
      const { lps, pivots } = this.#env.counter, statistics = { ...tree.statistics, lps, pivots };
      return { id, parcel: wrap(tree), spentMs: performance.now() - startedAt, statistics, status };
    } catch (error) {
      this.#run = undefined;
      if (error instanceof RatioError) return refusalOf(id, error);
      throw error;
    }
  }

  /** Ends the slice in hand early, with the status `"interrupted"`. */
  interrupt(): void {
    this.#run?.interrupt();
  }

  /** Frees the Wasm memory. Call it between slices. */
  async close(): Promise<void> {
    const run = this.#run;
    this.#run = undefined;
    run?.interrupt();
    await run?.advance(true);
  }

  async #load({ parcel }: Slice): Promise<void> {
    const tree = this.#tree, { relaxation, boxes } = parcel.checkpoint;
    // A search bounds the root only at its start, and the whole problem may be delivered twice. Only
    // there can relaxations race, and the boxes that come later may be those of any of them.
    if (tree.racing || boxes === null || relaxation !== tree.frontier.relaxation) {
      await this.close();
      tree.frontier.rooted = false;
    }
    tree.racing = boxes === null && this.#settings.relaxation === "auto";
    [tree.floor, tree.isShareable] = [-Infinity, true];
    tree.frontier.closeFrom(-Infinity);
    tree.frontier.closedBound = Infinity;
    tree.statistics = noStatistics();
    Object.assign(this.#env.counter, { lps: 0, pivots: 0 });
    const { iterations, nextId } = absorb(parcel, tree);
    Object.assign(tree, { iterations, nextId });
  }

  async #work({ maxIterations }: Slice, deadline: number): Promise<Status | undefined> {
    const tree = this.#tree;
    const isRoot = !tree.frontier.rooted, last = tree.iterations + maxIterations;
    // Only the end of a run tells whether the whole problem is unbounded.
    while (isRoot || !tree.outcome) {
      this.#run ??= new Run(tree, this.#settings, this.#env = newEnvironment());
      const step = await this.#run.advance(false);
      if ("status" in step) {
        this.#run = undefined;
        return step.status === tree.outcome ? undefined : step.status;
      }
      const isDue = tree.iterations >= last || (performance.now() >= deadline && tree.isShareable);
      if (isDue && !tree.outcome) break;
    }
    return undefined;
  }
}
