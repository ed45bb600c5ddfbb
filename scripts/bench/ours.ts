/** Times this library, from a problem's arrays to its solution. */
import { type Problem, RatioError, ratioProblem, type RelaxationName } from "../../mod.ts";
import { chain } from "./cases.ts";
import { failure, finished, type Outcome } from "./outcome.ts";
import { median } from "./statistics.ts";

/** The absolute and the relative gap of every solver: our default. */
export const GAP = 1e-6;

const RUNS = 3;
/** Lets the compiler optimise the hot loops, so that no time depends on what ran before it. */
export const WARM_UP_SECONDS = 1;

/** Loads HiGHS, so that no timed solve pays for that. */
export async function loadWasm(): Promise<void> {
  await ratioProblem(chain()).solve({ maxIterations: 1 });
}

/** The median of three runs after a warm-up, or the first run that does not finish. */
export async function timeOurs(
  problem: Problem,
  limitSeconds: number,
  relaxation: RelaxationName = "auto",
): Promise<Outcome> {
  const warm = performance.now() + WARM_UP_SECONDS * 1000;
  while (performance.now() < warm) await once(problem, WARM_UP_SECONDS, relaxation);
  const runs: Outcome[] = [];
  while (runs.length < RUNS) {
    const run = await once(problem, limitSeconds, relaxation);
    if (!finished(run)) return run;
    runs.push(run);
  }
  return { ...runs[0], seconds: median(runs.map(({ seconds }) => seconds!)) };
}

async function once(problem: Problem, limit: number, relaxation: RelaxationName): Promise<Outcome> {
  const options = { relaxation, timeLimitMs: limit * 1000, absoluteGap: GAP, relativeGap: GAP };
  const start = performance.now();
  try {
    const { status, value, bound, iterations } = await ratioProblem(problem).solve(options);
    const seconds = (performance.now() - start) / 1000;
    const outcome = { status, seconds, value, bound, iterations };
    return finished(outcome) ? outcome : { ...outcome, seconds: limit };
  } catch (error) {
    if (error instanceof RatioError && error.code === "too_large") return failure(error.code);
    throw error;
  }
}
