/** Outcomes as text, and tables that are printed a row at a time. */
import { finished } from "../../lib/lab/agreement.ts";
import type { Outcome } from "./outcome.ts";
import { duration, figure } from "../../lib/lab/format.ts";
import type { Factor } from "./statistics.ts";

const NOTHING = "–";

export function timeOf(outcome: Outcome | undefined): string {
  if (!outcome) return NOTHING;
  if (outcome.seconds === null) return outcome.status;
  if (finished(outcome)) return duration(outcome.seconds);
  const { status, seconds, value, bound } = outcome;
  const notes = status === "time_limit" ? [] : [status];
  if (value && bound !== null) notes.push(`gap ${figure(100 * Math.abs(1 - bound / value))}%`);
  return `> ${duration(seconds)}${notes.length > 0 ? ` (${notes.join(", ")})` : ""}`;
}

export function factorText(factor: Factor | undefined): string {
  if (!factor) return NOTHING;
  const { value, atLeast, atMost } = factor;
  return `${atLeast && atMost ? "~ " : atLeast ? "> " : atMost ? "< " : ""}${figure(value)}×`;
}

export function tableRow(cells: readonly (string | number)[]): string {
  return `| ${cells.join(" | ")} |`;
}

/** The head of a Markdown table whose first column is a name and whose others are figures. */
export function tableHead(titles: readonly string[]): string {
  return `${tableRow(titles)}\n${tableRow(titles.map((_, k) => (k === 0 ? "---" : "---:")))}`;
}
