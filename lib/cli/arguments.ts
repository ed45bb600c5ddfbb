import { parseArgs } from "node:util";
import type { SolveOptions } from "../../mod.ts";
import { MOST_WORKERS, RELAXATIONS, shown, UsageError } from "../internal.ts";

/** Each option's value, if it takes one, and its line of help. */
const OPTIONS = {
  "format": ["NAME", "cplex: # and / are part of a name, and there are no ratios"],
  "time-limit": ["SECONDS", "stop after this long"],
  "max-iterations": ["N", "stop after this many iterations"],
  "memory-limit": ["MB", "stop when the open boxes take this much (512)"],
  "absolute-gap": ["GAP", "stop when |value - bound| <= GAP (1e-6)"],
  "relative-gap": ["GAP", "stop when |value - bound| <= GAP * |value| (1e-6)"],
  "branching": ["RULE", "omega (default), bisection, strong or pseudocost"],
  "relaxation": ["NAME", RELAXATIONS.join(", ").replace("auto", "auto (default)")],
  "no-tightening": ["", "do not shrink a box as it is bounded"],
  "no-heuristics": ["", "run no local search"],
  "workers": ["N", "search on this many threads, once the search lasts"],
  "plugin": ["FILE", "a module whose default export is a plugin; may be repeated"],
  "checkpoint": ["FILE", "save the search there now and then, at the end and on Ctrl-C"],
  "resume": ["[FILE]", "go on from a checkpoint; without FILE, from that of --checkpoint"],
  "json": ["", "print the solution, or the error, as JSON"],
  "quiet": ["", "print no log, only warnings and errors"],
  "version": ["", "print the release's number"],
  "help": ["", "print this help"],
} as const;

type Option = keyof typeof OPTIONS;
/** The values of each option given; a value that is left out is empty. */
type Given = Partial<Record<Option, string[]>>;

const RULES = ["omega", "bisection", "strong", "pseudocost"] as const;
const SHORT: Record<string, Option> = { h: "help", q: "quiet" };

export const VERSION = "0.1.0";

export const HELP = `Usage: ratiosum [OPTIONS] [MODEL]

Finds the proven optimum of a sum of linear ratios. MODEL is a file in the LP
text format or the JSON form; without it, or with -, standard input is read.
Warnings and the log go to standard error, the solution to standard output.

${
  Object.entries(OPTIONS)
    .map(([name, [value, help]]) => `  ${`--${name} ${value}`.padEnd(22)}${help}`)
    .join("\n")
}

Exit codes: 0 optimal, 1 error, 2 wrong arguments, 3 infeasible, 4 unbounded,
5 limit reached, 6 unproven, 7 a denominator vanishes or the region has no
bounds, 130 interrupted.
`;

export interface Arguments {
  /** The model's path; undefined for standard input. */
  model?: string;
  format?: "cplex";
  options: SolveOptions;
  workers?: number;
  rule?: typeof RULES[number];
  plugins: string[];
  checkpoint?: string;
  resume?: string;
  json: boolean;
  quiet: boolean;
  version: boolean;
  help: boolean;
}

export function readArguments(args: readonly string[]): Arguments {
  const { given, paths } = split(args);
  if (paths.length > 1) {
    throw new UsageError(`Give one model, not ${paths.map(shown).join(" and ")}.`);
  }
  const seconds = amount(given, "time-limit");
  const rule = choice(given, "branching", RULES);
  const workers = amount(given, "workers", true);
  if (workers === 0 || (workers ?? 1) > MOST_WORKERS) {
    throw new UsageError(`--workers takes a number from 1 to ${MOST_WORKERS}, not ${workers}.`);
  }
  const checkpoint = given.checkpoint?.[0];
  const resume = given.resume && (given.resume[0] || checkpoint);
  if (given.resume && !resume) throw new UsageError("--resume needs a FILE, or --checkpoint FILE.");
  return {
    model: paths[0] === "-" ? undefined : paths[0],
    format: choice(given, "format", ["cplex"]),
    options: {
      timeLimitMs: seconds && 1000 * seconds,
      maxIterations: amount(given, "max-iterations", true),
      memoryLimitMb: amount(given, "memory-limit"),
      absoluteGap: amount(given, "absolute-gap"),
      relativeGap: amount(given, "relative-gap"),
      relaxation: choice(given, "relaxation", RELAXATIONS),
      tightening: !given["no-tightening"],
      heuristics: !given["no-heuristics"],
    },
    workers,
    rule,
    plugins: given.plugin ?? [],
    checkpoint,
    resume,
    json: "json" in given,
    quiet: "quiet" in given,
    version: "version" in given,
    help: "help" in given,
  };
}

function split(args: readonly string[]): { given: Given; paths: string[] } {
  const options = Object.fromEntries(
    Object.entries(OPTIONS).map((
      [name, [value]],
    ) => [name, { type: value ? "string" : "boolean" }]),
  ) as Record<Option, { type: "string" | "boolean" }>;
  // `deno task solve -- …` passes the dashes on, and parseArgs knows no optional values.
  const plain = args.slice(args[0] === "--" ? 1 : 0)
    .map((arg, k, all) => arg === "--resume" && /^-/.test(all[k + 1] ?? "-") ? "--resume=" : arg);
  const given: Given = {};
  const paths: string[] = [];
  for (const token of parseArgs({ args: plain, options, strict: false, tokens: true }).tokens) {
    if (token.kind === "positional") paths.push(token.value);
    if (token.kind !== "option") continue;
    const { rawName, value = "" } = token;
    const name = (token.name.length === 1 ? SHORT[token.name] : token.name) as Option;
    if (!Object.hasOwn(OPTIONS, name)) throw new UsageError(`Unknown option ${shown(rawName)}.`);
    const [wanted] = OPTIONS[name];
    if (!wanted && value) throw new UsageError(`${rawName} takes no value.`);
    if (wanted && name !== "resume" && (!value || value.startsWith("--"))) {
      throw new UsageError(`${rawName} needs a value: ${rawName} ${wanted}.`);
    }
    if (wanted && name !== "plugin" && given[name]) {
      throw new UsageError(`${rawName} is given twice.`);
    }
    (given[name] ??= []).push(value);
  }
  return { given, paths };
}

function amount(given: Given, name: Option, integer = false): number | undefined {
  const text = given[name]?.[0];
  if (text === undefined) return undefined;
  const value = /^[\d.][-+\d.e]*$/i.test(text) ? Number(text) : NaN;
  if (integer ? Number.isInteger(value) : Number.isFinite(value)) return value;
  const example = name.endsWith("gap") ? 0.01 : 2.5;
  const expected = integer ? "an integer from 0 up" : `a number from 0 up, such as ${example}`;
  throw new UsageError(`--${name} takes ${expected}, not ${shown(text)}.`);
}

function choice<Choice extends string>(
  given: Given,
  name: Option,
  choices: readonly Choice[],
): Choice | undefined {
  const text = given[name]?.[0] as Choice | undefined;
  if (text === undefined || choices.includes(text)) return text;
  throw new UsageError(`--${name} takes one of ${choices.join(", ")}, not ${shown(text)}.`);
}
