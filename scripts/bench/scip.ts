/**
 * SCIP, in a Python process of its own. It is the only peer: the licence that comes with gurobipy
 * allows only an internal evaluation of Gurobi, and forbids publishing benchmark results.
 */
import type { Problem } from "../../mod.ts";
import type { Case } from "./cases.ts";
import { type Best, bestOf } from "./contest.ts";
import { GAP, type Run } from "./ours.ts";
import { ask, beside, run } from "./process.ts";
import { modelsFor, OTHER_MODEL } from "./scip_models.ts";
import type { Answer } from "./verdict.ts";

const REQUIREMENT = "pyscipopt==6.3.0";
/** For the LPs that find a model's ranges. */
export const RANGE_SECONDS = 20;

export interface Scip extends AsyncDisposable {
  version: string;
  /** The one model for every problem, if the command line names it. */
  model?: string;
  /** The best of the case's models, each checked against our run. */
  solve(one: Case, problem: Problem, ours: Run, limitSeconds: number): Promise<Best>;
}

/** Starts with the given Python, or else with a virtual environment that disposal removes. */
export async function openScip(givenPython?: string, givenModel?: string): Promise<Scip> {
  const home = givenPython ? undefined : await Deno.makeTempDir({ prefix: "ratiosum-peers-" });
  const remove = async (): Promise<void> => {
    if (home) await Deno.remove(home, { recursive: true });
  };
  const models = (one: Case): string[] => givenModel ? [givenModel] : modelsFor(one);
  const script = ["-B", beside("scip.py")];
  try {
    const python = givenPython ?? await install(home!);
    const check = [...script, "--check", givenModel ?? OTHER_MODEL];
    return {
      version: await ask<string>(python, check),
      model: givenModel,
      solve(one, problem, ours, limitSeconds): Promise<Best> {
        const request = { problem, gap: GAP, rangeSeconds: RANGE_SECONDS, witness: ours.x };
        const solve = (model: string, limitSeconds: number): Promise<Answer | undefined> =>
          ask<Answer>(python, script, JSON.stringify({ ...request, model, limitSeconds }))
            .catch((error) => void console.error(String(error)));
        return bestOf(models(one), solve, { sense: problem.sense, ours, limitSeconds });
      },
      [Symbol.asyncDispose]: remove,
    };
  } catch (error) {
    await remove();
    throw error;
  }
}

async function install(home: string): Promise<string> {
  console.error(`Installing ${REQUIREMENT} in a throwaway virtual environment…`);
  const python = `${home}/${Deno.build.os === "windows" ? "Scripts" : "bin"}/python`;
  await run("python3", ["-m", "venv", home]);
  await run(python, ["-m", "pip", "install", "-q", "--disable-pip-version-check", REQUIREMENT]);
  return python;
}
