/** Problems and checks for the tests of progress, which run on a ticking clock. */
import { assert, assertEquals } from "@std/assert";
import { generated } from "../../examples/families.ts";
import { withTickingClock } from "./clock.ts";
import { sparseProblem } from "./sparse_problems.ts";

/** Each pause of the solver then counts as about 15 ms, whatever the machine. */
export const ticking = (body) => withTickingClock(body, 5);

const chain = sparseProblem("chain", 1500, 12, 1);

/** On that clock, its presolve and root take seconds. Only an LP proves each denominator's sign. */
export const SLOW_ROOT = {
  problem: { ...chain, ratios: chain.ratios.map((ratio) => ({ ...ratio, gamma: -5 })) },
  options: { timeLimitMs: 3000 },
};

/** A problem with work for bound tightening and the local searches. */
export const SWITCHED = generated("square-5-12-8-1");

const FIELDS = ["phase", "value", "bound", "gap", "iterations", "open", "elapsedMs"];

/** Reports came from the start of presolve to the end, about 100 ms apart. */
export function assertSteady(reports, { elapsedMs }) {
  assertEquals([reports[0].phase, Object.keys(reports[0])], ["presolve", FIELDS]);
  const times = [0, ...reports.map((report) => report.elapsedMs), elapsedMs];
  const gaps = times.slice(1).map((time, k) => time - times[k]);
  assert(
    gaps.every((gap) => gap <= 250) && gaps.slice(1, -1).every((gap) => gap >= 100),
    `${gaps}`,
  );
}

export const phasesOf = (reports) => [...new Set(reports.map(({ phase }) => phase))];
