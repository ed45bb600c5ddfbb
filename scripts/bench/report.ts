/** The results of a comparison, and their Markdown. */
import { duration, factorText, tableHead, tableRow, timeOf } from "./format.ts";
import type { ColdStart } from "./fresh.ts";
import { WARM_UP_SECONDS } from "./ours.ts";
import { finished, type Outcome } from "./outcome.ts";
import { type Factor, factorOf, geometricMean, meanFactor } from "./statistics.ts";

export interface Row {
  name: string;
  family: string;
  ours: Outcome;
  scip?: Outcome;
  shenLi?: Outcome;
  faults: string[];
}

/** What must be the same for two rows to be comparable. */
export interface Setup {
  machine: string;
  runtime: string;
  gap: number;
  limitSeconds: number;
  /** Present when the peers ran. `models` holds SCIP's model for each family. */
  peers?: { version: string; models: Record<string, string>; shenLiLimitSeconds: number };
}

export interface Results extends Setup {
  coldStarts: ColdStart[];
  rows: Row[];
}

export function byFamily(rows: readonly Row[]): [string, Row[]][] {
  return [...Map.groupBy(rows, ({ family }) => family)];
}

export function speedUp(rows: readonly Row[], peer: "scip" | "shenLi"): Factor | undefined {
  return meanFactor(rows.map((row) => factorOf(row[peer], row.ours)));
}

export function problemHead({ peers }: Setup): string {
  const more = peers ? ["SCIP", "Speed-up", "shen-li", "Speed-up"] : [];
  return tableHead(["Problem", "Value", "Iterations", "ratiosum", ...more]);
}

export function problemRow({ name, ours, scip, shenLi }: Row): string {
  const value = ours.value?.toPrecision(7) ?? ours.status;
  const more = [scip, shenLi].flatMap((peer) =>
    peer ? [timeOf(peer), factorText(factorOf(peer, ours))] : []
  );
  return tableRow([`\`${name}\``, value, ours.iterations ?? 0, timeOf(ours), ...more]);
}

function meanTime(outcomes: readonly (Outcome | undefined)[]): string {
  const timed = outcomes.filter((one) => typeof one?.seconds === "number") as Outcome[];
  if (timed.length === 0) return timeOf(undefined);
  const mean = duration(geometricMean(timed.map(({ seconds }) => seconds!)));
  return timed.every(finished) ? mean : `> ${mean}`;
}

function familyTable({ rows, peers }: Results): string {
  const line = (title: string, group: Row[]): string => {
    const solved = (who: "ours" | "scip"): string =>
      `${group.filter((row) => finished(row[who]!)).length} of ${group.length}`;
    const more = peers
      ? [
        solved("scip"),
        meanTime(group.map(({ scip }) => scip)),
        factorText(speedUp(group, "scip")),
        factorText(speedUp(group, "shenLi")),
      ]
      : [];
    return tableRow([title, solved("ours"), meanTime(group.map(({ ours }) => ours)), ...more]);
  };
  const more = peers ? ["SCIP solved", "SCIP", "Speed-up on SCIP", "Speed-up on shen-li"] : [];
  return [
    tableHead(["Family", "Solved", "ratiosum", ...more]),
    ...byFamily(rows).map(([family, group]) => line(`\`${family}\``, group)),
    line("**All**", rows),
  ].join("\n");
}

function coldTable({ coldStarts }: Results): string {
  return [
    tableHead(["Cold start", "Loads Wasm", "Import and first solve", "Second solve"]),
    ...coldStarts.map(({ name, loadsWasm, firstSeconds, secondSeconds }) =>
      tableRow([
        `\`${name}\``,
        loadsWasm ? "yes" : "no",
        ...[firstSeconds, secondSeconds].map(duration),
      ])
    ),
  ].join("\n");
}

function method({ machine, runtime, gap, limitSeconds, peers }: Results): string {
  const lines = [
    `${machine}; ${runtime}.`,
    `One thread, an absolute or relative gap of ${gap.toExponential()}, and a limit of ` +
    `${limitSeconds} s. A run that does not finish counts as its limit. That makes a figure a ` +
    "lower bound (>), an upper bound (<) or, with time-outs on both sides, neither (~).",
    "ratiosum: from the problem's arrays to the solution, the median of three runs after " +
    `${WARM_UP_SECONDS} s of untimed ones. Cold starts: the median of three fresh processes.`,
    "Figures for a family, and for all, are geometric means over problems. They leave out a run " +
    "that was refused or crashed.",
  ];
  if (peers) {
    const models = Object.entries(peers.models).map(([family, model]) => `${family} \`${model}\``);
    lines.push(
      `${peers.version}: the solve alone, in one run or, if that takes under a second, the ` +
        "median of three more. Building its model and the exact range of each numerator, " +
        `denominator and ratio is free. Models: ${models.join(", ")}.`,
      `shen-li: ratiosum with the paper's bound, and a limit of ${peers.shenLiLimitSeconds} s.`,
    );
  }
  return lines.map((line) => `- ${line}`).join("\n");
}

/** All that follows the table of problems. */
export function summary(results: Results): string {
  const faults = results.rows.flatMap(({ name, faults }) =>
    faults.map((fault) => `**Failed** on \`${name}\`: ${fault}.`)
  );
  return [familyTable(results), coldTable(results), method(results), ...faults].join("\n\n");
}

export function markdown(results: Results): string {
  const problems = [problemHead(results), ...results.rows.map(problemRow)].join("\n");
  return `${problems}\n\n${summary(results)}\n`;
}
