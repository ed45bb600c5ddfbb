import { invalid, shown } from "../errors.ts";
import { addTo } from "../model/affine.ts";
import type { Model } from "../model/model.ts";
import { Names } from "../model/names.ts";
import { isList, readAffine, readChoice, readList, readNumber, readObject } from "../model/read.ts";
import type { Plugin } from "../plugins/plugin.ts";
import { type RelaxationName, RELAXATIONS } from "../relaxations/names.ts";
import type { SolveOptions } from "./types.ts";

/** Checked options, with every default filled in. */
export interface Settings {
  absoluteGap: number;
  relativeGap: number;
  timeLimitMs: number;
  maxIterations: number;
  memoryLimitMb: number;
  wasmLimitMb: number;
  onProgress?: SolveOptions["onProgress"];
  signal?: AbortSignal;
  relaxation: RelaxationName;
  plugins: readonly Plugin[];
  tightening: boolean;
  heuristics: boolean;
  start?: Float64Array;
  /** Unchecked: it can be read only against the problem. */
  resume?: unknown;
}

type Amount = "a number" | "a finite number" | "an integer";

const DEFAULT_GAP = 1e-6;
const DEFAULT_MEMORY_MB = 512;
/** All that HiGHS can address. */
const MOST_WASM_MB = 2048;
const HOOKS = [
  "branch",
  "candidates",
  "observe",
  "prune",
  "priority",
  "propose",
] as (keyof Plugin)[];
export const OPTION_KEYS: readonly string[] = [
  "absoluteGap",
  "relativeGap",
  "timeLimitMs",
  "maxIterations",
  "memoryLimitMb",
  "wasmLimitMb",
  "onProgress",
  "signal",
  "relaxation",
  "plugins",
  "tightening",
  "heuristics",
  "start",
  "resume",
];

/** Checks the options of a solve of this problem. */
export function readOptions(input: unknown, model: Pick<Model, "n" | "names">): Settings {
  const options = readObject(input === undefined ? {} : input, OPTION_KEYS, "options");
  function amount(key: string, standard: number, kind: Amount = "a number"): number {
    const value = options[key];
    if (value === undefined) return standard;
    const fits = typeof value === "number" && value >= 0 &&
      (kind !== "a finite number" || value < Infinity) &&
      (kind !== "an integer" || Math.floor(value) === value);
    if (fits) return value;
    throw invalid(`options.${key}`, `expected ${kind} from 0 up, but got ${shown(value)}.`);
  }
  function flag(key: string): boolean {
    const { [key]: value = true } = options;
    if (typeof value === "boolean") return value;
    throw invalid(`options.${key}`, `expected true or false, but got ${shown(value)}.`);
  }

  const { absoluteGap, relativeGap, relaxation = "auto", plugins = [], signal, start } = options;
  const gap = absoluteGap === undefined && relativeGap === undefined ? DEFAULT_GAP : 0;
  if (signal !== undefined && !(signal instanceof AbortSignal)) {
    throw invalid("options.signal", `expected an AbortSignal, but got ${shown(signal)}.`);
  }
  const { onProgress } = options;
  if (onProgress !== undefined && typeof onProgress !== "function") {
    throw invalid("options.onProgress", `expected a function, but got ${shown(onProgress)}.`);
  }
  return {
    absoluteGap: amount("absoluteGap", gap, "a finite number"),
    relativeGap: amount("relativeGap", gap, "a finite number"),
    timeLimitMs: amount("timeLimitMs", Infinity),
    maxIterations: amount("maxIterations", Infinity, "an integer"),
    memoryLimitMb: amount("memoryLimitMb", DEFAULT_MEMORY_MB),
    wasmLimitMb: Math.min(amount("wasmLimitMb", Infinity), MOST_WASM_MB),
    onProgress: onProgress as Settings["onProgress"],
    signal,
    relaxation: readChoice(relaxation, RELAXATIONS, "options.relaxation"),
    plugins: Array.from(readList(plugins, "options.plugins"), readPlugin),
    tightening: flag("tightening"),
    heuristics: flag("heuristics"),
    start: start === undefined ? undefined : readStart(start, model),
    resume: options.resume,
  };
}

function readPlugin(value: unknown, k: number): Plugin {
  const path = `options.plugins[${k}]`;
  if (typeof value !== "object" || value === null) {
    const hint = typeof value === "function" ? " Call it, as in bisection()." : "";
    throw invalid(path, `expected a plugin object, but got ${shown(value)}.${hint}`);
  }
  const plugin = value as Plugin;
  if (typeof plugin.name !== "string") {
    throw invalid(`${path}.name`, `expected a string, but got ${shown(plugin.name)}.`);
  }
  for (const hook of HOOKS) {
    if (plugin[hook] === undefined || typeof plugin[hook] === "function") continue;
    throw invalid(`${path}.${hook}`, `expected a function, but got ${shown(plugin[hook])}.`);
  }
  // A plugin may keep state of its own, so other keys are a fault only where no hook is found.
  if (!HOOKS.some((hook) => plugin[hook])) readObject(plugin, ["name", ...HOOKS], path);
  return plugin;
}

function readStart(value: unknown, { n, names }: Pick<Model, "n" | "names">): Float64Array {
  const named = names && new Names(names).vector(value, "options.start", readNumber);
  if (names && named !== value) {
    const x = new Float64Array(n);
    addTo(x, 1, readAffine(named, 0, "options.start"));
    return x;
  }
  if (!isList(value) || value.length !== n) {
    const got = isList(value) ? `${value.length}` : shown(value);
    throw invalid("options.start", `expected an array of ${n} numbers, but got ${got}.`);
  }
  return Float64Array.from(value, (entry, j) => {
    if (Number.isFinite(entry)) return entry as number;
    throw invalid(`options.start[${j}]`, `expected a finite number, but got ${shown(entry)}.`);
  });
}
