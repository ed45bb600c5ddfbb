/** Figures and tables as text. */

/** Timings are not repeatable to more than three digits. */
export function figure(value: number): string {
  return value.toLocaleString("en-US", { maximumSignificantDigits: 3 });
}

export function duration(seconds: number): string {
  return seconds < 1 ? `${figure(seconds * 1000)} ms` : `${figure(seconds)} s`;
}

/** A Markdown table with aligned columns: a name, and then figures. The first row holds the titles. */
export function markdownTable(rows: readonly (readonly string[])[]): string {
  const cells = rows.map((row) =>
    row.map((cell) => cell.replaceAll("|", "\\|").replace(/\s+/g, " "))
  );
  const widths = cells[0].map((_, k) => Math.max(3, ...cells.map((row) => row[k].length)));
  const rule = widths.map((width, k) => k === 0 ? "-".repeat(width) : ":".padStart(width, "-"));
  return cells.toSpliced(1, 0, rule)
    .map((row) => row.map((cell, k) => k === 0 ? cell.padEnd(widths[k]) : cell.padStart(widths[k])))
    .map((row) => `| ${row.join(" | ")} |`).join("\n");
}
