/** Dolan and Moré's performance profile. */
import { invalid, shown } from "../internal.ts";
import { finished } from "./agreement.ts";
import type { Measure, RuleComparison, RuleRun } from "./comparison.ts";
import { figure } from "./format.ts";
import { MEASURES } from "./measures.ts";
import { svg, text } from "./svg.ts";

const LEFT = 64, RIGHT = 544, TOP = 64, BOTTOM = 344;
const LEGEND = RIGHT + 24, LINE = 22, LETTER = 7;
const MOST_TICKS = 8;
/** Okabe and Ito's colours, which stay apart under colour blindness. Dashes show lines that coincide. */
const COLOURS = ["#0072b2", "#e69f00", "#009e73", "#cc79a7", "#d55e00", "#56b4e9", "#000000"];
const DASHES = ["none", "8 3", "2 3", "8 3 2 3"];
/** A run counts as taking at least this much, so that a quotient exists. */
const LEAST = { nodes: 1, iterations: 1, lps: 1, time: 0.1 };

/** For each rule, in ascending order, its cost over the best rule's on each problem that it solved. */
export function performanceRatios({ rules, runs }: RuleComparison, measure: Measure): number[][] {
  const cost = (run: RuleRun): number => Math.max(MEASURES[measure](run), LEAST[measure]);
  const solved = runs.filter(finished), best = new Map<string, number>();
  for (const run of solved) {
    best.set(run.problem, Math.min(best.get(run.problem) ?? Infinity, cost(run)));
  }
  return rules.map((rule) =>
    solved.filter((run) => run.rule === rule).map((run) => cost(run) / best.get(run.problem)!)
      .sort((a, b) => a - b)
  );
}

/**
 * An SVG with a curve for each rule: the share of the problems that it solved within a factor of
 * the best rule's cost. Higher is better, and a run that did not finish never counts.
 */
export function performanceProfile(comparison: RuleComparison, measure: Measure = "nodes"): string {
  if (!Object.hasOwn(MEASURES, measure)) {
    const choices = Object.keys(MEASURES).map(shown).join(", ");
    throw invalid("measure", `expected one of ${choices}, but got ${shown(measure)}.`);
  }
  const { rules, problems } = comparison, ratios = performanceRatios(comparison, measure);
  const doublings = Math.floor(Math.log2(Math.max(1, ...ratios.map((own) => own.at(-1) ?? 1)))) + 1;
  const xOf = (ratio: number): number =>
    Math.round(LEFT + (RIGHT - LEFT) * Math.log2(ratio) / doublings);
  const yOf = (share: number): number => Math.round(BOTTOM - (BOTTOM - TOP) * share);

  const title = `Performance profile by ${measure}`;
  const body = [
    text(24, 28, title, "title"),
    text(
      (LEFT + RIGHT) / 2,
      BOTTOM + 38,
      `Share of ${problems.length} problems solved within this factor of the best rule`,
      "middle",
    ),
  ];
  for (let power = 0; power <= doublings; power += Math.ceil(doublings / MOST_TICKS)) {
    const x = xOf(2 ** power);
    body.push(
      `<path d="M${x} ${TOP}V${BOTTOM}" class="grid"/>`,
      text(x, BOTTOM + 16, `${figure(2 ** power)}×`, "middle"),
    );
  }
  for (const share of [0, 0.25, 0.5, 0.75, 1]) {
    const y = yOf(share);
    body.push(
      `<path d="M${LEFT} ${y}H${RIGHT}" class="grid"/>`,
      text(LEFT - 8, y, `${100 * share}%`, "end"),
    );
  }
  rules.forEach((rule, k) => {
    const pen = `stroke="${COLOURS[k % COLOURS.length]}" stroke-dasharray="${
      DASHES[k % DASHES.length]
    }"`;
    const steps = ratios[k].map((ratio, i) => `H${xOf(ratio)}V${yOf((i + 1) / problems.length)}`);
    body.push(
      `<path d="M${LEFT} ${BOTTOM}${steps.join("")}H${RIGHT}" class="curve" ${pen}/>`,
      `<path d="M${LEGEND} ${TOP + LINE * k}h28" class="key" ${pen}/>`,
      text(LEGEND + 36, TOP + LINE * k, rule),
    );
  });
  return svg({
    width: LEGEND + 60 + LETTER * Math.max(...rules.map(({ length }) => length)),
    height: Math.max(BOTTOM + 60, TOP + LINE * rules.length),
    title,
    style: "\n.curve, .key { fill: none; stroke-width: 2 }",
  }, body);
}
