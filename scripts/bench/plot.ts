/** The results as an SVG: a line for each problem, with a mark for each solver on a log scale. */
import { finished } from "../../lib/lab/agreement.ts";
import { duration } from "../../lib/lab/format.ts";
import { svg, text } from "../../lib/lab/svg.ts";
import { factorText } from "./format.ts";
import type { Outcome } from "./outcome.ts";
import { byFamily, type Results, type Row, speedUp } from "./report.ts";

const WIDTH = 860;
const MARGIN = 24;
const AXIS_LEFT = 200;
const AXIS_RIGHT = 730;
const TOP = 116;
const LINE = 19;
const FAMILY_GAP = 10;

// Blue and orange stay apart under colour blindness.
const STYLE = `
.band { fill: #f1f4f7 }
.link { stroke: #b9c1ca; stroke-width: 1.5 }
.ours { fill: #0b69c7; stroke: #0b69c7 }
.scip { fill: #e0720b; stroke: #e0720b }
.key { stroke: #57606a }
.open { fill: #fff; stroke-width: 1.5; stroke-linejoin: round }`;

/** A dot for a finished run, and an arrow for one whose true time lies further right. */
function mark(x: number, y: number, style: string, done: boolean): string {
  return done
    ? `<circle cx="${x}" cy="${y}" r="4" class="${style}"/>`
    : `<path d="M${x} ${y - 4.5}l9 4.5l-9 4.5z" class="${style} open"/>`;
}

function heading({ rows, peers, gap, limitSeconds, machine }: Results): string[] {
  const overall = peers ? `: ${factorText(speedUp(rows, "scip"))} the speed of SCIP` : "";
  const mean = peers ? `Geometric mean of ${rows.length} problems. ` : "";
  const y = 82;
  return [
    text(MARGIN, 30, `Time to a proven optimum${overall}`, "title"),
    text(MARGIN, 53, `${mean}Gap ${gap.toExponential()}, one thread; ${machine}.`),
    mark(AXIS_LEFT, y, "ours", true),
    text(AXIS_LEFT + 10, y, "ratiosum"),
    mark(AXIS_LEFT + 90, y, "key", false),
    text(AXIS_LEFT + 105, y, `unfinished at ${limitSeconds} s`),
    ...peers
      ? [
        mark(AXIS_LEFT + 240, y, "scip", true),
        text(AXIS_LEFT + 250, y, peers.version.replace(/ \(.*/, "")),
        text(WIDTH - MARGIN - 8, TOP - 12, "Speed-up", "end"),
      ]
      : [],
  ];
}

export function plot(results: Results): string {
  const { rows, peers, limitSeconds } = results;
  const times = rows.flatMap(({ ours, scip }) => [ours.seconds, scip?.seconds ?? null])
    .filter((seconds) => seconds !== null);
  const low = Math.floor(Math.log10(Math.min(limitSeconds / 10, ...times)));
  const high = Math.ceil(Math.log10(Math.max(limitSeconds, ...times)));
  const xOf = (seconds: number): number =>
    Math.round(AXIS_LEFT + (AXIS_RIGHT - AXIS_LEFT) * (Math.log10(seconds) - low) / (high - low));
  const factor = (y: number, group: Row[], style: string): string[] =>
    peers ? [text(WIDTH - MARGIN - 8, y, factorText(speedUp(group, "scip")), style)] : [];

  function problem(row: Row, y: number): string[] {
    const runs = (["scip", "ours"] as const).map((who): [string, Outcome?] => [who, row[who]])
      .flatMap(([who, run]) => run?.seconds ? [{ who, x: xOf(run.seconds), run }] : []);
    return [
      text(MARGIN + 8, y, row.name),
      ...runs.length === 2 ? [`<path d="M${runs[0].x} ${y}H${runs[1].x}" class="link"/>`] : [],
      ...runs.map(({ who, x, run }) => mark(x, y, who, finished(run))),
      ...factor(y, [row], "end"),
    ];
  }

  const bands: string[] = [];
  const body: string[] = [];
  let top = TOP;
  for (const [family, group] of byFamily(rows)) {
    const y = top + LINE / 2;
    bands.push(
      `<rect x="${MARGIN}" y="${top}" width="${
        WIDTH - 2 * MARGIN
      }" height="${LINE}" class="band"/>`,
    );
    body.push(text(MARGIN + 8, y, family, "strong"), ...factor(y, group, "strong end"));
    body.push(...group.flatMap((row, k) => problem(row, y + 2 + LINE * (k + 1))));
    top += LINE * (group.length + 1) + FAMILY_GAP;
  }

  const grid: string[] = [];
  for (let power = low; power <= high; power++) {
    const x = xOf(10 ** power);
    grid.push(`<path d="M${x} ${TOP}V${top}" class="grid"/>`);
    grid.push(...[TOP - 12, top + 12].map((y) => text(x, y, duration(10 ** power), "middle")));
  }

  const height = top + 12 + MARGIN;
  const title = "Time to a proven optimum for each problem, on a log scale";
  const frame = { width: WIDTH, height, title, style: STYLE };
  return svg(frame, [...heading(results), ...bands, ...grid, ...body]);
}
