/** Runs each rule on each problem. */
import { type Plugin, type Problem, RatioError, ratioProblem } from "../../mod.ts";
import { invalid, modelOf, modelToJSON, readOptions, shown } from "../internal.ts";
import { disagreement, OWN_TOLERANCE } from "./agreement.ts";
import type { CompareOptions, LabProblem, RuleComparison, RuleRun } from "./comparison.ts";
import { generated } from "./families.ts";

/**
 * Runs each rule on each problem, one run at a time. All input is checked before the first run.
 * Rejects if a run fails, or if two runs contradict each other, and names the problem and the rule.
 */
export async function compareRules(input: CompareOptions): Promise<RuleComparison> {
  if (typeof input !== "object" || input === null) {
    throw invalid("options", `expected { problems, rules }, but got ${shown(input)}.`);
  }
  const { problems: givenProblems, rules: givenRules, ...options } = input;
  if ("resume" in options) throw invalid("options.resume", "a comparison starts each run afresh.");
  const problems = named(givenProblems, "problems", readProblem, problemName);
  const rules = named(givenRules, "rules", readRule, (_, rule) => ruleName(rule));
  for (const problem of problems.values()) readOptions(options, modelOf(problem));

  const runs: RuleRun[] = [];
  for (const [name, problem] of problems) {
    const first = runs.length;
    for (const [rule, own] of rules) {
      const plugins = [...own, ...options.plugins ?? []];
      const { status, value, bound, iterations, statistics, elapsedMs } = await ratioProblem(
        problem,
      )
        .solve({ ...options, plugins }).catch((error) => {
          throw within(`Rule ${shown(rule)} on ${shown(name)}`, error);
        });
      const run = { problem: name, rule, status, value, bound, iterations, statistics, elapsedMs };
      for (const other of runs.slice(first)) checkAgreement(problem, other, run);
      runs.push(run);
    }
  }
  return { problems: [...problems.keys()], rules: [...rules.keys()], runs };
}

/** The checked entries of a list or an object, by their names. */
function named<Entry>(
  input: unknown,
  path: string,
  read: (given: unknown) => Entry,
  nameOf: (given: unknown, entry: Entry, k: number) => string,
): Map<string, Entry> {
  if (typeof input !== "object" || input === null) {
    throw invalid(path, `expected an array or an object, but got ${shown(input)}.`);
  }
  const entries = new Map<string, Entry>(), isList = Array.isArray(input);
  for (const [key, given] of Object.entries(input)) {
    const place = `${path}[${isList ? key : shown(key)}]`;
    let entry: Entry;
    try {
      entry = read(given);
    } catch (error) {
      throw invalid(place, (error as Error).message.replace(/^options\.plugins\[0\]: /, ""));
    }
    const name = isList ? nameOf(given, entry, Number(key)) : key;
    if (entries.has(name)) {
      throw invalid(
        place,
        `the name ${shown(name)} is taken. Pass an object, whose keys name them.`,
      );
    }
    entries.set(name, entry);
  }
  if (entries.size === 0) throw invalid(path, "is empty, but a comparison needs at least one.");
  return entries;
}

function readProblem(given: unknown): Problem {
  return modelToJSON(
    modelOf(typeof given === "string" ? generated(given) : given as Exclude<LabProblem, string>),
  );
}

function problemName(given: unknown, _problem: Problem, k: number): string {
  return typeof given === "string" ? given : `problem ${k + 1}`;
}

function readRule(given: unknown): readonly Plugin[] {
  return readOptions({ plugins: [given].flat() }, { n: 0 }).plugins;
}

function ruleName(plugins: readonly Plugin[]): string {
  return plugins.map(({ name }) => name).join(" + ") || "default";
}

function within(place: string, error: unknown): unknown {
  if (!(error instanceof RatioError)) return error;
  const { name: _, code, ...details } = error;
  return new RatioError(code, `${place}: ${error.message}`, { ...details, cause: error.cause });
}

function checkAgreement({ sense }: Problem, a: RuleRun, b: RuleRun): void {
  const fault = disagreement(sense, a, b, OWN_TOLERANCE);
  if (!fault) return;
  throw new Error(
    `Rules ${shown(a.rule)} and ${shown(b.rule)} disagree on ${shown(a.problem)}: ${fault}. ` +
      "No rule should be able to cause that: please report it.",
  );
}
