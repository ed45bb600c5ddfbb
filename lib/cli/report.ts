/** The solution, for people and for programs. */
import type { RatioError, Solution, Status } from "../../mod.ts";
import { variableName } from "../internal.ts";

const DIGITS = 10;
/** With more variables than this, those at 0 are left to `--json`; likewise the ratios' values. */
const LONG_LIST = 30;
const MANY_RATIOS = 10;

const MEANINGS: Record<Status, string> = {
  optimal: "optimal",
  infeasible: "infeasible: no point meets all the constraints",
  unbounded: "unbounded: the objective improves without end",
  time_limit: "time_limit: stopped before the proof was complete",
  iteration_limit: "iteration_limit: stopped before the proof was complete",
  memory_limit: "memory_limit: stopped before the proof was complete",
  interrupted: "interrupted: stopped before the proof was complete",
  unproven: "unproven: no box is left to divide, yet the gap is open",
};

export function figure(value: number | null): string {
  if (value === null) return "-";
  return `${Number.isInteger(value) ? value : Number(value.toPrecision(DIGITS))}`;
}

export function gapFigure(gap: number | null): string {
  return gap ? gap.toExponential(1) : figure(gap);
}

export function solutionAsText(solution: Solution, names?: readonly string[]): string {
  const { status, value, bound, gap, iterations, elapsedMs, x, ratios } = solution;
  const summary = [
    ["Status", MEANINGS[status]],
    ["Value", figure(value)],
    ["Bound", figure(bound)],
    ["Gap", gapFigure(gap)],
    [
      "Ratios",
      ratios?.length && ratios.length <= MANY_RATIOS ? ratios.map(figure).join(", ") : "-",
    ],
    ["Iterations", `${iterations}`],
    ["Time", `${(elapsedMs / 1000).toFixed(2)}s`],
  ];
  const head = table(summary.filter(([, text]) => text !== "-"));
  if (!x) return head;
  const listed = [...x.keys()].filter((j) => x.length <= LONG_LIST || x[j] !== 0);
  const point = table(listed.map((j) => [variableName({ names }, j), figure(x[j])]));
  const zeros = x.length - listed.length;
  return `${head}\n${point}${zeros > 0 ? `Not listed: ${zeros} at 0.\n` : ""}`;
}

/** The solution's own fields, and each variable's value by its name. */
export function solutionAsJson(solution: Solution, names?: readonly string[]): string {
  const variables = solution.x &&
    Object.fromEntries(solution.x.map((value, j) => [variableName({ names }, j), value]));
  return `${JSON.stringify({ ...solution, variables })}\n`;
}

export function errorAsJson(error: RatioError): string {
  return `${JSON.stringify({ error: { ...error, name: undefined, message: error.message } })}\n`;
}

function table(rows: string[][]): string {
  const width = rows.reduce((most, [label]) => Math.max(most, label.length), 0);
  return rows.map(([label, text]) => `${label.padEnd(width)}  ${text}\n`).join("");
}
