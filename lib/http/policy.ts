/** The operator's side: what a handler allows. */
import { type Plugin, RatioError, type SolveOptions } from "../../mod.ts";
import { invalid, readList, readObject, readOptions, shown } from "../internal.ts";
import { LIMIT_KEYS } from "./protocol.ts";

/** The most that a handler spends. The defaults fit a 128 MB isolate; `Infinity` lifts a cap. */
export interface Caps {
  /** Bytes in a request's body, a checkpoint included. Default: 2,000,000. */
  maxBodyBytes: number;
  /** Variables in a problem. Default: 5,000. */
  maxVariables: number;
  /** Ratios in a problem's objective and sum constraints, together. Default: 5,000. */
  maxRatios: number;
  /** Linear, ratio and sum constraints in a problem, together. Default: 5,000. */
  maxRows: number;
  /** Milliseconds for a solve. Default: 10,000. */
  timeLimitMs: number;
  /** Iterations for a solve. Default: 100,000. */
  maxIterations: number;
  /** Megabytes for the open boxes of a solve. Default: 8. */
  memoryLimitMb: number;
  /** Megabytes for all solves together, beside their open boxes. Half is HiGHS's. Default: 96. */
  memoryBudgetMb: number;
  /** Solves at one time. Further requests get 503. Default: 3. */
  maxConcurrent: number;
}

/** The options of {@link createHandler}. */
export interface HandlerOptions extends Partial<Caps> {
  /** The plugins of every solve, or a function that makes each request its own. */
  plugins?: readonly Plugin[] | ((request: Request) => readonly Plugin[]);
  /** The origins whose pages may call the handler, or `"*"` for all. Default: none. */
  cors?: "*" | readonly string[];
  /** Hears of each fault that is the server's, of which a client learns no detail. Default: logs. */
  onError?: (error: unknown) => void;
}

/** Checked options, with every default filled in. */
export interface Policy extends Caps {
  plugins: (request: Request) => readonly Plugin[];
  cors: "*" | readonly string[];
  onError: (error: unknown) => void;
}

const DEFAULT_CAPS: Caps = {
  maxBodyBytes: 2_000_000,
  maxVariables: 5000,
  maxRatios: 5000,
  maxRows: 5000,
  timeLimitMs: 10_000,
  maxIterations: 100_000,
  memoryLimitMb: 8,
  memoryBudgetMb: 96,
  maxConcurrent: 3,
};
const CAP_KEYS = Object.keys(DEFAULT_CAPS) as (keyof Caps)[];

export function readPolicy(input: HandlerOptions): Policy {
  readObject(input, [...CAP_KEYS, "plugins", "cors", "onError"], "options");
  const { plugins = [], cors = [], onError = console.error } = input;
  const caps = { ...DEFAULT_CAPS };
  for (const key of CAP_KEYS) {
    const { [key]: cap = caps[key] } = input;
    if (typeof cap !== "number" || !(cap > 0)) {
      throw invalid(`options.${key}`, `expected a number above 0, but got ${shown(cap)}.`);
    }
    caps[key] = cap;
  }
  if (typeof onError !== "function") {
    throw invalid("options.onError", `expected a function, but got ${shown(onError)}.`);
  }
  const fixed = typeof plugins === "function" ? [] : plugins;
  const checked = readOptions({ plugins: fixed, maxIterations: caps.maxIterations }, { n: 0 });
  return {
    ...caps,
    plugins: typeof plugins === "function" ? plugins : () => checked.plugins,
    cors: cors === "*" ? cors : Array.from(readList(cors, "options.cors"), readOrigin),
    onError,
  };
}

function readOrigin(value: unknown, k: number): string {
  if (typeof value === "string" && /^[a-z][a-z\d+.-]*:\/\/[^/*\sA-Z]+$/.test(value)) return value;
  const expected = 'an origin such as "https://example.com", with no path';
  throw invalid(`options.cors[${k}]`, `expected ${expected}, but got ${shown(value)}.`);
}

/** Refuses a problem above the caps. It reads unchecked JSON, before anything is allocated. */
export function checkProblemSize(problem: unknown, caps: Caps): void {
  const given = Object(problem), { variables, lower, upper } = given;
  const listed = (list: unknown): unknown[] => Array.isArray(list) ? list : [];
  const length = (list: unknown): number => listed(list).length;
  function check(count: number, cap: number, what: string, path: string): void {
    if (count <= cap) return;
    const message = `${path}: ${count} ${what} are more than this server's limit of ${cap}. ` +
      "Reduce the problem, or solve it locally.";
    throw new RatioError("too_large", message, { path });
  }
  const rows = [given.constraints, given.ratioConstraints, given.sumConstraints].flatMap(listed);
  const sums = [given, ...listed(given.sumConstraints)].map((sum) => Object(sum));
  const ratios = sums.flatMap((sum) => listed(sum.ratios));
  const hasMany = length(given.ratios) > caps.maxRatios;
  check(ratios.length, caps.maxRatios, "ratios", hasMany ? "ratios" : "sumConstraints");
  check(rows.length, caps.maxRows, "constraints", "constraints");

  // Any dense vector states the number of variables.
  let n = Math.max(
    typeof variables === "number" ? variables : 0,
    ...[variables, lower, upper].map(length),
  );
  for (const term of [...ratios, ...rows, ...sums.map((sum) => sum.linear)]) {
    const { a, c, d } = Object(term);
    n = Math.max(n, length(a), length(c), length(d));
  }
  check(n, caps.maxVariables, "variables", "variables");
}

/** The options with each limit at most its cap. A malformed limit stays, for the solver to name. */
export function capped(options: SolveOptions, caps: Caps): SolveOptions {
  const lowered = { ...options };
  for (const key of LIMIT_KEYS) {
    const { [key]: limit = Infinity } = options;
    if (typeof limit === "number") lowered[key] = Math.min(limit, caps[key]);
  }
  return lowered;
}
