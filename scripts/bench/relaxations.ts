/** Whether `"auto"` keeps up with the best fixed relaxation. */
import { RELAXATIONS } from "../../lib/internal.ts";
import { ratioProblem } from "../../mod.ts";
import type { Case } from "./cases.ts";
import { factorText, tableHead, tableRow, timeOf } from "./format.ts";
import { loadWasm, timeOurs } from "./ours.ts";
import { disagreement, type Outcome, OWN_TOLERANCE } from "./outcome.ts";
import { factorOf } from "./statistics.ts";

const FIXED = RELAXATIONS.filter((name) => name !== "auto");

/** Prints a row for each problem, and says whether the relaxations all agreed. */
export async function compareRelaxations(cases: readonly Case[], limit: number): Promise<boolean> {
  await loadWasm();
  console.log(tableHead(["Problem", "auto chose", "auto", ...FIXED, "auto / best"]));
  let agreed = true;
  for (const { name, load } of cases) {
    const problem = load();
    const auto = await timeOurs(problem, limit);
    const solver = ratioProblem(problem).solve({ maxIterations: 0 });
    await solver;
    const chosen = String(solver.checkpoint().relaxation);
    const fixed: Outcome[] = [];
    for (const relaxation of FIXED) {
      const outcome = await timeOurs(problem, limit, relaxation);
      fixed.push(outcome);
      const fault = disagreement(problem.sense ?? "minimize", auto, outcome, OWN_TOLERANCE);
      if (fault) console.error(`${name}: auto and ${relaxation} disagree: ${fault}.`);
      agreed &&= !fault;
    }
    const best = fixed.reduce((a, b) => (b.seconds ?? Infinity) < (a.seconds ?? Infinity) ? b : a);
    const times = [auto, ...fixed].map(timeOf);
    console.log(tableRow([`\`${name}\``, chosen, ...times, factorText(factorOf(auto, best))]));
  }
  return agreed;
}
