/** Tells the caller's `onProgress` how a solve stands. */
import type { TreeState } from "../search/tree_state.ts";
import type { Clock } from "./clock.ts";
import type { Settings } from "./options.ts";
import type { SolveProgress } from "./types.ts";

/** Reports if that is due, as of the clock's latest reading. */
export function reportProgress(
  { onProgress }: Settings,
  clock: Clock,
  tree: TreeState,
  phase: SolveProgress["phase"],
): void {
  if (!onProgress || clock.untilReportMs > 0) return;
  clock.noteReport();
  const { value, bound, gap, elapsedMs } = tree.progress(clock.elapsedMs);
  const { iterations, frontier: { size: open } } = tree;
  onProgress({ phase, value, bound, gap, iterations, open, elapsedMs });
}
