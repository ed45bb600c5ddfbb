/**
 * SCIP, in a Python process of its own. It is the only peer: the licence that comes with gurobipy
 * allows only an internal evaluation of Gurobi, and forbids publishing benchmark results.
 */
import type { Problem } from "../../mod.ts";
import { GAP } from "./ours.ts";
import { failure, finished, type Outcome } from "./outcome.ts";
import { ask, beside, run } from "./process.ts";

const REQUIREMENT = "pyscipopt==6.3.0";

/**
 * The fastest formulation and settings found for each family; scip.py says what the words mean.
 * `--scip-model` tries another.
 */
const MODELS: Record<string, string> = {
  wide: "division+no-nlp+lean",
  tall: "division+no-nlp+no-cuts+lean",
  bowl: "division+no-nlp+no-cuts+lean",
  concave: "curve+no-nlp+no-cuts+lean",
};
/** The fastest for `square`, `dea` and `assortment`, where it beats the MILP. */
const OTHER_MODEL = "product+no-multistart+obbt";

export interface Scip extends AsyncDisposable {
  version: string;
  modelFor(family: string): string;
  solve(problem: Problem, family: string, limitSeconds: number): Promise<Outcome>;
}

/** Starts with the given Python, or else with a virtual environment that disposal removes. */
export async function openScip(givenPython?: string, givenModel?: string): Promise<Scip> {
  const home = givenPython ? undefined : await Deno.makeTempDir({ prefix: "ratiosum-peers-" });
  const remove = async (): Promise<void> => {
    if (home) await Deno.remove(home, { recursive: true });
  };
  const modelFor = (family: string): string => givenModel ?? MODELS[family] ?? OTHER_MODEL;
  const script = ["-B", beside("scip.py")];
  try {
    const python = givenPython ?? await install(home!);
    const check = [...script, "--check", givenModel ?? OTHER_MODEL];
    return {
      version: await ask<string>(python, check),
      modelFor,
      async solve(problem, family, limitSeconds): Promise<Outcome> {
        const request = JSON.stringify({
          problem,
          model: modelFor(family),
          limitSeconds,
          gap: GAP,
        });
        try {
          const outcome = await ask<Outcome>(python, script, request);
          return finished(outcome) ? outcome : { ...outcome, seconds: limitSeconds };
        } catch (error) {
          console.error(String(error));
          return failure("error");
        }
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
