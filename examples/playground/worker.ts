/** Runs one search off the page's thread, and reports on it a few dozen times a second. */
import {
  type Iteration,
  type Problem,
  ratioProblem,
  type RelaxationName,
  type Status,
} from "../../mod.ts";
import type { Cut } from "./geometry.ts";
import { pluginOf, type RuleName } from "./rules.ts";
import { HEARTBEAT_MS } from "./watchdog.ts";

const REPORT_MS = 30;
/** More cuts than this would only fill the map. */
const MOST_CUTS = 6000;
/** The charts' axis is logarithmic, so each sample may lie this factor beyond the last. */
const SAMPLE_SPACING = 1.01;

export interface Order {
  problem: Problem;
  rule: RuleName;
  /** The text of a typed rule. */
  source: string;
  relaxation: RelaxationName;
  gap: number;
  slow: boolean;
  wantsCuts: boolean;
}

export type Sample = Pick<Iteration, "iteration" | "value" | "bound" | "gap">;

export interface Report {
  status: Status | "running" | "failed";
  /** What is new since the last report. */
  samples: Sample[];
  cuts: Cut[];
  x: number[] | null;
  open: number;
  /** The time taken, without the pauses of slow motion. */
  solvingMs: number;
  /** What the solver is busy with, until its first iteration. */
  phase?: string;
  fault?: string;
}

/** What the page needs of the news that `onProgress` hears. */
interface News extends Omit<Sample, "iteration"> {
  phase: string;
  iterations: number;
  open: number;
}

/** When slow motion shows an iteration: the first ones singly, the later ones ever faster. */
function dueMs(iteration: number): number {
  return 800 * Math.log1p(iteration / 3);
}

async function search(order: Order, signal: AbortSignal): Promise<void> {
  const report: Report = {
    status: "running",
    samples: [],
    cuts: [],
    x: null,
    open: 0,
    solvingMs: 0,
  };
  const started = performance.now();
  let [pausedMs, reported, sampled] = [0, -Infinity, 0];
  function send(): void {
    reported = performance.now();
    self.postMessage({ ...report, solvingMs: reported - started - pausedMs });
    [report.samples, report.cuts] = [[], []];
  }

  /** Presolve and the root may take long, and so may one iteration. */
  function onProgress({ phase, iterations, value, bound, gap, open }: News): void {
    Object.assign(report, { phase: iterations === 0 ? phase : undefined, open });
    report.samples.push({ iteration: iterations, value, bound, gap });
    send();
  }

  self.postMessage("alive");
  const heartbeat = setInterval(() => self.postMessage("alive"), HEARTBEAT_MS);
  try {
    const options = {
      plugins: [pluginOf(order.rule, order.source)],
      relaxation: order.relaxation,
      absoluteGap: order.gap,
      signal,
      onProgress,
    };
    const solver = ratioProblem(order.problem).solve(options);
    for await (const step of solver) {
      const { iteration, value, bound, gap } = step;
      if (step.improved) report.x = step.x;
      report.open = step.open;
      report.phase = undefined;
      if (iteration >= sampled * SAMPLE_SPACING) {
        sampled = iteration;
        report.samples.push({ iteration, value, bound, gap });
      }
      if (order.wantsCuts && iteration <= MOST_CUTS && step.node && step.split) {
        report.cuts.push({ lower: step.node.lower, upper: step.node.upper, ...step.split });
      }

      const now = performance.now();
      const earlyMs = order.slow ? started + dueMs(iteration) - now : 0;
      if (earlyMs < REPORT_MS && now - reported < REPORT_MS) continue;
      send();
      if (earlyMs < REPORT_MS) continue;
      await new Promise((resolve) => setTimeout(resolve, earlyMs));
      pausedMs += performance.now() - now;
    }
    const { status, iterations, value, bound, gap, x } = await solver;
    report.samples.push({ iteration: iterations, value, bound, gap });
    Object.assign(report, { status, x });
  } catch (error) {
    Object.assign(report, { status: "failed", fault: (error as Error).message });
  }
  clearInterval(heartbeat);
  send();
}

let stop = new AbortController();
self.addEventListener("message", (event) => {
  const order: Order | "stop" = (event as MessageEvent).data;
  if (order === "stop") return stop.abort();
  stop = new AbortController();
  search(order, stop.signal);
});
