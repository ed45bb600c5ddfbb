/** A user's program, for any runtime: solves a problem that needs HiGHS in each of three ways. */
import { ratioProblem } from "ratiosum";
import { createHandler, solveRemote } from "ratiosum/http";
import { solveInParallel } from "ratiosum/parallel";
import { formatProblem, parseProblem } from "ratiosum/text";
import { solveOnWorkers } from "./parallel_user.mjs";
import problem from "./problem.mjs";

export async function useEverything() {
  const fetch = createHandler({ timeLimitMs: Infinity });
  // The paper's bound leaves boxes for the workers.
  const options = { relaxation: "shen-li", absoluteGap: 0.003 };
  return {
    local: await ratioProblem(problem).solve(),
    remote: await solveRemote("http://localhost/", parseProblem(formatProblem(problem)), { fetch }),
    parallel: await solveOnWorkers(solveInParallel, { problem, options }),
  };
}
