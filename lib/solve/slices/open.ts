/** Opens a search for a pool of workers. */
import { modelOf } from "../../model/draft.ts";
import type { ProblemInput } from "../../model/json.ts";
import type { TreeState } from "../../search/tree_state.ts";
import type { ProblemBuilder } from "../builder.ts";
import { writeCheckpoint } from "../checkpoint.ts";
import { Clock } from "../clock.ts";
import { openTree } from "../solver.ts";
import { type Source, Stream } from "../stream.ts";
import type { Solver } from "../types.ts";
import { Coordinator, type WorkerPool } from "./coordinator.ts";
import { Handover } from "./handover.ts";
import { readSpreadOptions, type SpreadOptions } from "./options.ts";

export interface OpenSearch {
  /** How many workers the caller asked for. */
  readonly workers?: number;
  /** Begins on this thread, with these plugins, and calls in the pool only if the search lasts. */
  shareWith(pool: WorkerPool, pluginSources: readonly string[]): Solver;
  /** Leaves all the work to the pool, the root included. */
  leaveTo(pool: WorkerPool): Solver;
}

/** Checks the problem and the options, but for `plugins`. */
export function openSearch(
  problem: ProblemBuilder | ProblemInput,
  options: SpreadOptions,
): OpenSearch {
  const model = modelOf(problem), settings = readSpreadOptions(options, model);
  const solverOf = (tree: TreeState, source: Source): Solver =>
    Object.assign(new Stream(source), { checkpoint: () => writeCheckpoint(tree) });
  return {
    workers: settings.workers,
    shareWith(pool: WorkerPool, pluginSources: readonly string[]): Solver {
      const tree = openTree(model, settings, true);
      return solverOf(tree, new Handover(tree, settings, pool, pluginSources));
    },
    leaveTo(pool: WorkerPool): Solver {
      // Only a presolved problem can judge the starting point, so the workers do that.
      const tree = openTree(model, { ...settings, start: undefined }, true);
      tree.reopen();
      return solverOf(tree, new Coordinator(tree, settings, new Clock(), pool));
    },
  };
}
