import type { RuleComparison, RuleRun } from "./comparison.ts";

type Cell = string | number | null;

/** The runs as CSV (RFC 4180), one a line under a line of titles. A figure that is `null` is empty. */
export function formatCsv({ runs }: RuleComparison): string {
  const records = runs.map(flattened);
  const lines = [Object.keys(records[0] ?? {}), ...records.map((record) => Object.values(record))];
  return lines.map((cells) => `${cells.map(quoted).join(",")}\n`).join("");
}

function flattened(
  { statistics: { closed, ...counts }, elapsedMs, ...run }: RuleRun,
): Record<string, Cell> {
  const reasons = Object.entries(closed).map(([reason, count]) => [`closed.${reason}`, count]);
  return { ...run, ...counts, ...Object.fromEntries(reasons), elapsedMs };
}

function quoted(cell: Cell): string {
  const text = String(cell ?? "");
  return /[",\r\n]/.test(text) ? `"${text.replaceAll('"', '""')}"` : text;
}
