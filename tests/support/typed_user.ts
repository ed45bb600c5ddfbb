/** A user's code that must compile. It is checked, and never run. */
import { solveRemote } from "../../lib/http/mod.ts";
import { solveInParallel } from "../../lib/parallel/mod.ts";
import { ratioProblem, type Solution, type SolveProgress, type Status } from "../../mod.ts";

const problem = ratioProblem().variables(["rye"]).ratio({ rye: 1 }, 0, { rye: 1 }, 1)
  .box({ rye: 1 }, { rye: null }).integer(["rye"]);
const options = { start: { rye: 1 }, onProgress: ({ phase }: SolveProgress): string => phase };

export async function narrows(): Promise<number[]> {
  const solvers = [solveRemote("", problem, options), solveInParallel(problem, options)];
  for (const solution of await Promise.all([problem.solve(options), ...solvers])) {
    if (solution.status === "optimal") {
      return [solution.value, solution.bound, solution.x[0], solution.variables.rye];
    }
    // @ts-expect-error With any other status, there may be no value.
    solution.value.toFixed();
  }
  return [];
}

export const named: Promise<Solution> = problem.solve();

export interface Labelled extends Solution {
  label: string;
}

export async function labelled(): Promise<Labelled> {
  return { ...await problem.solve(), label: "farm" };
}

/** With only the first release's fields. */
export function build(status: Status): Solution {
  const figures = { value: null, bound: null, gap: null, x: null, ratios: null };
  return { status, ...figures, iterations: 0, elapsedMs: 0 };
}
