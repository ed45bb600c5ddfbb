/** What runs are judged by, and how that is averaged. */
import type { Measure, RuleRun } from "./comparison.ts";

export const MEASURES: Readonly<Record<Measure, (run: RuleRun) => number>> = {
  nodes: (run) => run.statistics.nodes,
  iterations: (run) => run.iterations,
  lps: (run) => run.statistics.lps,
  time: (run) => run.elapsedMs,
};

/** (Π (value + shift))^(1/count) − shift. A shift keeps the smallest values from deciding the mean. */
export function geometricMean(values: readonly number[], shift: number = 0): number {
  const logs = values.reduce((sum, value) => sum + Math.log(value + shift), 0);
  return Math.max(Math.exp(logs / values.length) - shift, 0);
}
