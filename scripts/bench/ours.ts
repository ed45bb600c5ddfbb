/** Times this library, from a problem's arrays to its solution. */
import { resolve } from "node:path";
import { pathToFileURL } from "node:url";
import { finished } from "../../lib/lab/agreement.ts";
import * as current from "../../mod.ts";
import type { Problem, RelaxationName } from "../../mod.ts";
import { chain } from "./cases.ts";
import { failure, type Outcome } from "./outcome.ts";
import { median } from "./statistics.ts";

/** The absolute and the relative gap of every solver: our default. */
export const GAP = 1e-6;

const RUNS = 3;
/** Lets the compiler optimise the hot loops, so that no time depends on what ran before it. */
export const WARM_UP_SECONDS = 1;
/** Variants that each take less than this are timed in turns. */
export const SHORT_SECONDS = 0.2;
/** The turns go on for this long, or for three rounds. */
const TURNS_SECONDS = 0.4;

/** This checkout of ratiosum, or another. */
export type Library = Pick<typeof current, "ratioProblem" | "RatioError">;

export interface Timing {
  library?: Library;
  relaxation?: RelaxationName;
  relativeOnly?: boolean;
  warmUpSeconds?: number;
}

/** An outcome, and the point that has its value. */
export interface Run extends Outcome {
  x?: number[] | null;
}

export async function openCheckout(directory: string): Promise<Library> {
  try {
    return await import(pathToFileURL(resolve(directory, "mod.ts")).href);
  } catch (cause) {
    throw new RangeError(`Cannot import ${directory}: ${(cause as Error).message}`, { cause });
  }
}

/** Loads HiGHS, so that no timed solve pays for that. */
export async function loadWasm(library: Library = current): Promise<void> {
  await library.ratioProblem(chain()).solve({ maxIterations: 1 });
}

/** The median of three runs after a warm-up, or the first that takes a second or is unfinished. */
export async function timeOurs(problem: Problem, limit: number, timing: Timing = {}): Promise<Run> {
  const { warmUpSeconds = WARM_UP_SECONDS } = timing;
  const warm = performance.now() + warmUpSeconds * 1000;
  do {
    const run = await once(problem, limit, timing);
    if (run.seconds === null || run.seconds >= WARM_UP_SECONDS) return run;
  } while (performance.now() < warm);
  const runs: Run[] = [];
  while (runs.length < RUNS) {
    const run = await once(problem, limit, timing);
    if (!finished(run)) return run;
    runs.push(run);
  }
  return { ...runs[0], seconds: median(runs.map(({ seconds }) => seconds!)) };
}

/**
 * Times again, in turns, the variants whose `runs` were short. A machine's speed drifts by more than
 * such solves differ, so their times compare only if they are taken side by side.
 */
export async function retimeInTurns(
  problem: Problem,
  limit: number,
  timings: readonly Timing[],
  runs: readonly Run[],
): Promise<Run[]> {
  const samples = runs.map((): number[] => []);
  const short = [...runs.keys()].filter((k) =>
    finished(runs[k]) && runs[k].seconds! < SHORT_SECONDS
  );
  const end = performance.now() + TURNS_SECONDS * 1000;
  for (let round = 0; short.length > 1 && (round < RUNS || performance.now() < end); round++) {
    for (const k of short) samples[k].push((await once(problem, limit, timings[k])).seconds!);
    // None always follows the same other, and inherits its garbage.
    short.reverse();
  }
  return runs.map((run, k) =>
    samples[k].length > 0 ? { ...run, seconds: median(samples[k]) } : run
  );
}

async function once(problem: Problem, limit: number, timing: Timing): Promise<Run> {
  const { library: { ratioProblem, RatioError } = current, relaxation = "auto" } = timing;
  const absoluteGap = timing.relativeOnly ? 0 : GAP;
  const options = { relaxation, timeLimitMs: limit * 1000, absoluteGap, relativeGap: GAP };
  const start = performance.now();
  try {
    const { status, value, bound, iterations, x } = await ratioProblem(problem).solve(options);
    const seconds = (performance.now() - start) / 1000;
    const run = { status, seconds, value, bound, iterations, x };
    return finished(run) ? run : { ...run, seconds: limit };
  } catch (error) {
    if (!(error instanceof RatioError)) throw error;
    return failure(error.path === "options.relaxation" ? "refused" : error.code);
  }
}
