/** The results of a comparison, and their Markdown. */
import { finished } from "../../lib/lab/agreement.ts";
import { duration, markdownTable } from "../../lib/lab/format.ts";
import { geometricMean } from "../../lib/lab/measures.ts";
import type { Origin } from "./cases.ts";
import { factorText, tableHead, tableRow, timeOf } from "./format.ts";
import type { ColdStart } from "./fresh.ts";
import { SHORT_SECONDS, WARM_UP_SECONDS } from "./ours.ts";
import type { Outcome } from "./outcome.ts";
import { RANGE_SECONDS } from "./scip.ts";
import { type Factor, factorOf, meanFactor } from "./statistics.ts";

/** A problem that we solve faster than this, once warm, is also timed in a new process. */
export const SMALL_SECONDS = 0.25;

const ORIGINS: Record<Origin, string> = {
  public: "Public sets",
  own: "Our own families",
  file: "Files",
};

export interface Row {
  name: string;
  family: string;
  origin: Origin;
  ours: Outcome;
  /** Our import and first solve, for a small problem. */
  coldSeconds?: number;
  scip?: Outcome;
  /** The model that gave SCIP's result, and the time that its ranges took. */
  model?: string;
  rangeSeconds?: number;
  /** SCIP's wrong answers, in words. */
  wrong?: string[];
  shenLi?: Outcome;
  /** The other checkout's result. */
  other?: Outcome;
  faults: string[];
}

type Peer = "scip" | "shenLi" | "other";

/** What must be the same for two rows to be comparable. */
export interface Setup {
  machine: string;
  runtime: string;
  gap: number;
  limitSeconds: number;
  /** The directory of the other checkout, if one ran. */
  against?: string;
  /** Present when the peers ran. `model` is there if one was given for every problem. */
  peers?: { version: string; model?: string; shenLiLimitSeconds: number };
}

export interface Results extends Setup {
  coldStarts: ColdStart[];
  rows: Row[];
}

export function byFamily(rows: readonly Row[]): [string, Row[]][] {
  return [...Map.groupBy(rows, ({ family }) => family)];
}

export function speedUp(rows: readonly Row[], peer: Peer): Factor | undefined {
  return meanFactor(rows.map((row) => factorOf(row[peer], row.ours)));
}

export function problemHead({ peers, against }: Setup): string {
  return tableHead([
    ...["Problem", "Value", "Iterations", "ratiosum"],
    ...peers ? ["Cold", "SCIP", "Speed-up", "SCIP's model", "shen-li", "Speed-up"] : [],
    ...against ? ["Other checkout", "Speed-up"] : [],
  ]);
}

export function problemRow(row: Row, { peers, against }: Setup): string {
  const { name, ours, model } = row;
  const beside = (peer: Peer): string[] => [timeOf(row[peer]), factorText(speedUp([row], peer))];
  const modelText = model ? `\`${model}\`` : timeOf(undefined);
  return tableRow([
    `\`${name}\``,
    ours.value?.toPrecision(7) ?? ours.status,
    ours.iterations ?? 0,
    timeOf(ours),
    ...peers ? [timeOf(cold(row)), ...beside("scip"), modelText, ...beside("shenLi")] : [],
    ...against ? beside("other") : [],
  ]);
}

function cold({ ours, coldSeconds }: Row): Outcome | undefined {
  return coldSeconds === undefined ? undefined : { ...ours, seconds: coldSeconds };
}

function meanTime(outcomes: readonly (Outcome | undefined)[]): string {
  const timed = outcomes.filter((one) => typeof one?.seconds === "number") as Outcome[];
  if (timed.length === 0) return timeOf(undefined);
  const mean = duration(geometricMean(timed.map(({ seconds }) => seconds!)));
  return timed.every(finished) ? mean : `> ${mean}`;
}

function familyTable(title: string, rows: Row[], { peers, against }: Setup): string {
  const withShenLi = rows.some(({ shenLi }) => shenLi);
  const line = (name: string, group: Row[]): string[] => {
    const result = (who: "ours" | Peer): string[] => {
      const outcomes = group.map((row) => row[who]!);
      const wrong = outcomes.filter(({ status }) => status === "wrong").length;
      const solved = `${outcomes.filter(finished).length} of ${group.length}`;
      return [wrong > 0 ? `${solved}, ${wrong} wrong` : solved, meanTime(outcomes)];
    };
    const factor = (peer: Peer): string => factorText(speedUp(group, peer));
    const coldFactor = meanFactor(group.map((row) => factorOf(row.scip, cold(row) ?? row.ours)));
    const slower = group.filter(({ ours, scip }) => loses(ours, scip)).length;
    return [
      name,
      ...result("ours"),
      ...peers ? [...result("scip"), factor("scip"), factorText(coldFactor), `${slower}`] : [],
      ...withShenLi ? [factor("shenLi")] : [],
      ...against ? [...result("other"), factor("other")] : [],
    ];
  };
  return markdownTable([
    [
      ...[title, "Solved", "ratiosum"],
      ...peers ? ["SCIP solved", "SCIP", "Speed-up on SCIP", "From cold", "Losses"] : [],
      ...withShenLi ? ["Speed-up on shen-li"] : [],
      ...against ? ["Other solved", "Other checkout", "Speed-up on it"] : [],
    ],
    ...byFamily(rows).map(([family, group]) => line(`\`${family}\``, group)),
    line("**All**", rows),
  ]);
}

function loses(ours: Outcome, peer: Outcome | undefined): boolean {
  return !!peer && finished(peer) && (!finished(ours) || peer.seconds! < ours.seconds!);
}

/** The problems that a peer finishes first, whether our solve is warm or cold. */
function lossTable(rows: readonly Row[], peer: "scip" | "other", title: string): string {
  const first = (row: Row): Outcome => (peer === "scip" && cold(row)) || row.ours;
  const lost = rows.filter((row) => loses(row.ours, row[peer]) || loses(first(row), row[peer]));
  if (lost.length === 0) return `${title} is faster on none of these problems.`;
  return markdownTable([
    [`${title} is faster`, "When", "ratiosum, warm", "ratiosum, cold", title],
    ...lost.map((row) => [
      `\`${row.name}\``,
      loses(row.ours, row[peer]) ? "always" : "from cold",
      ...[row.ours, cold(row), row[peer]].map(timeOf),
    ]),
  ]);
}

function coldTable({ coldStarts }: Results): string {
  return markdownTable([
    ["Cold start", "Loads Wasm", "Import and first solve", "Second solve"],
    ...coldStarts.map(({ name, loadsWasm, firstSeconds, secondSeconds }) => [
      `\`${name}\``,
      loadsWasm ? "yes" : "no",
      ...[firstSeconds, secondSeconds].map(duration),
    ]),
  ]);
}

function method({ machine, runtime, gap, limitSeconds, peers, against }: Results): string {
  const lines = [
    `${machine}; ${runtime}.`,
    `One thread, an absolute or relative gap of ${gap.toExponential()}, and a limit of ` +
    `${limitSeconds} s. A run that does not finish counts as its limit. That makes a figure a ` +
    "lower bound (>), an upper bound (<) or, with time-outs on both sides, neither (~).",
    "ratiosum: from the problem's arrays to the solution, the median of three runs after " +
    `${WARM_UP_SECONDS} s of untimed ones, or one run if it takes longer than that. Cold: the ` +
    "import and the first solve, in the median of three fresh processes.",
    "Figures for a family, and for all, are geometric means over problems. They leave out a run " +
    "that was refused, crashed or gave a wrong answer.",
  ];
  if (peers) {
    lines.push(
      `${peers.version}: the solve alone, in one run or, if that takes under a second, the ` +
        "median of three more. Its start, building its model, and up to " +
        `${RANGE_SECONDS} s of LPs for the exact range of each numerator, denominator and ratio ` +
        "are free. Where a problem has several models, the fastest right answer counts.",
      `From cold: the speed-up with our cold time on each problem that takes under ${SMALL_SECONDS} ` +
        "s warm. Losses: the problems that SCIP finishes before our warm solve.",
      `shen-li: ratiosum with the paper's bound, and a limit of ${peers.shenLiLimitSeconds} s.`,
    );
  }
  if (against) {
    lines.push(
      `The other checkout: ${against}, timed as ratiosum is. Where both take under ` +
        `${SHORT_SECONDS} s, they then take turns, and each shows the median of those.`,
    );
  }
  return lines.map((line) => `- ${line}`).join("\n");
}

/** All that follows the table of problems. */
export function summary(results: Results): string {
  const { rows, peers, against } = results;
  const families = Object.entries(ORIGINS).flatMap(([origin, title]) => {
    const group = rows.filter((row) => row.origin === origin);
    return group.length > 0 ? [familyTable(title, group, results)] : [];
  });
  return [
    ...families,
    ...peers ? [lossTable(rows, "scip", "SCIP")] : [],
    ...against ? [lossTable(rows, "other", "The other checkout")] : [],
    ...rows.flatMap(({ name, wrong = [] }) =>
      wrong.map((why) => `SCIP is wrong on \`${name}\`: ${why}.`)
    ),
    coldTable(results),
    method(results),
    ...rows.flatMap(({ name, faults }) =>
      faults.map((fault) => `**Failed** on \`${name}\`: ${fault}.`)
    ),
  ].join("\n\n");
}

export function markdown(results: Results): string {
  const rows = results.rows.map((row) => problemRow(row, results));
  const problems = [problemHead(results), ...rows].join("\n");
  return `${problems}\n\n${summary(results)}\n`;
}
