import { finished } from "./agreement.ts";
import type { Measure, RuleComparison } from "./comparison.ts";
import { duration, figure, markdownTable } from "./format.ts";
import { geometricMean, MEASURES } from "./measures.ts";

/** In nodes, iterations or milliseconds. */
const SHIFT = 10;

/**
 * A Markdown table of how many problems each rule solved, and the geometric means of its nodes,
 * iterations and milliseconds, each shifted by 10. A run that did not finish counts with what it had
 * spent, and marks its rule's means with ">".
 */
export function formatTable({ rules, runs }: RuleComparison): string {
  const rows = rules.map((rule) => {
    const own = runs.filter((run) => run.rule === rule), solved = own.filter(finished).length;
    const mean = (measure: Measure): number => geometricMean(own.map(MEASURES[measure]), SHIFT);
    const means = [
      figure(mean("nodes")),
      figure(mean("iterations")),
      duration(mean("time") / 1000),
    ];
    const mark = solved < own.length ? "> " : "";
    return [rule, `${solved} of ${own.length}`, ...means.map((text) => mark + text)];
  });
  return markdownTable([["Rule", "Solved", "Nodes", "Iterations", "Time"], ...rows]);
}
