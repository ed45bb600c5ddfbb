/** Whether `"auto"` keeps up with the best fixed relaxation. */
import { disagreement, finished, OWN_TOLERANCE } from "../../lib/lab/agreement.ts";
import { RELAXATIONS } from "../../lib/internal.ts";
import type { Problem } from "../../mod.ts";
import type { Case } from "./cases.ts";
import { factorText, tableHead, tableRow, timeOf } from "./format.ts";
import { loadWasm, retimeInTurns, timeOurs } from "./ours.ts";
import type { Outcome } from "./outcome.ts";
import { type Factor, factorOf } from "./statistics.ts";

const FIXED = RELAXATIONS.filter((name) => name !== "auto");
const CLOSE = 2;
/** A fixed choice stops at this many times the time of `"auto"`, by when it has lost. */
const PATIENCE = 3;
const LEAST_LIMIT_SECONDS = 0.05;
/** Short, since there are hundreds of timings, and the earlier ones warm the later. */
const WARM_UP_SECONDS = 0.1;

/** The time of `"auto"` over that of the fastest fixed choice that finished, if one did. */
export function lag(auto: Outcome, fixed: readonly Outcome[]): Factor | undefined {
  const [best] = fixed.filter(finished).sort((a, b) => a.seconds! - b.seconds!);
  return best && factorOf(auto, best);
}

export function keepsUp(auto: Outcome, fixed: readonly Outcome[]): boolean {
  return finished(auto) && (lag(auto, fixed)?.value ?? 0) <= CLOSE;
}

/** The outcome of `"auto"`, and then that of each fixed choice. */
async function timeEach(
  problem: Problem,
  limit: number,
  relativeOnly?: boolean,
): Promise<Outcome[]> {
  const timings = (["auto", ...FIXED] as const).map((relaxation) => ({
    relaxation,
    relativeOnly,
    warmUpSeconds: WARM_UP_SECONDS,
  }));
  const runs = [await timeOurs(problem, limit, timings[0])];
  const cutoff = Math.max(LEAST_LIMIT_SECONDS, PATIENCE * (runs[0].seconds ?? limit));
  for (const timing of timings.slice(1)) {
    runs.push(await timeOurs(problem, Math.min(limit, cutoff), timing));
  }
  return retimeInTurns(problem, limit, timings, runs);
}

/** Prints a row for each problem, and says whether the relaxations all agreed. */
export async function compareRelaxations(cases: readonly Case[], limit: number): Promise<boolean> {
  await loadWasm();
  console.log(tableHead(["Problem", "auto", ...FIXED, "auto / best"]));
  let agreed = true;
  const behind: string[] = [], unsolved: string[] = [];
  for (const { name, load, relativeOnly } of cases) {
    const problem = load(), [auto, ...fixed] = await timeEach(problem, limit, relativeOnly);
    for (const [k, outcome] of fixed.entries()) {
      const fault = disagreement(problem.sense ?? "minimize", auto, outcome, OWN_TOLERANCE);
      if (fault) console.error(`${name}: auto and ${FIXED[k]} disagree: ${fault}.`);
      agreed &&= !fault;
    }
    if (![auto, ...fixed].some(finished)) unsolved.push(`\`${name}\``);
    else if (!keepsUp(auto, fixed)) behind.push(`\`${name}\``);
    const times = [auto, ...fixed].map(timeOf);
    console.log(tableRow([`\`${name}\``, ...times, factorText(lag(auto, fixed))]));
  }
  const solved = cases.length - unsolved.length;
  console.log(
    `\n"auto" is within ${CLOSE} times the best fixed choice on ${solved - behind.length} of the ` +
      `${solved} problems that some choice solved. A fixed choice stops at ${PATIENCE} times the ` +
      `time of "auto", or ${LEAST_LIMIT_SECONDS} s if that is more.`,
  );
  if (behind.length > 0) console.log(`\nFurther behind: ${behind.join(", ")}.`);
  if (unsolved.length > 0) console.log(`\nSolved by none in ${limit} s: ${unsolved.join(", ")}.`);
  return agreed;
}
