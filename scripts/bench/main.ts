/** The benchmark's command line. */
import { parseArgs } from "node:util";
import { casesOf, seedsOf } from "./cases.ts";
import { compare } from "./compare.ts";
import { openCheckout } from "./ours.ts";
import { measureOverhead } from "./overhead.ts";
import { compareRelaxations } from "./relaxations.ts";
import { measureScaling } from "./scaling.ts";
import { openScip } from "./scip.ts";

const LIMIT_SECONDS = 60;
/** For relaxations that are expected to time out on most problems. */
const SHORT_LIMIT_SECONDS = 2;

const USAGE = `Usage: deno task bench [options] [problems…]

A problem is a family, a name such as wide-3-100-1000-1 (family-ratios-rows-variables-seed), or a
.json file, whose name's first word is its family. With no family and no name, the usual ones run.

  Public, with --data      capture, logit, minlplib, assortment, dea
  Our own                  stalls, sparse, wide, square, tall, bowl, concave
  Only when named          slow (the slow end of wide, square and bowl), everyday (users' models)

The exit code is 1 if two solvers disagree, unless a point shows that SCIP is the wrong one.

  --data DIRECTORY         the public files; scripts/bench/public.ts has their names, and
                           readers.ts where to get them
  --filter REGEX           only the problems whose names match
  --limit SECONDS          for each solve (default ${LIMIT_SECONDS}; ${SHORT_LIMIT_SECONDS} with --relaxations)
  --seeds COUNT|FROM-TO    for each size or kind (default: 3, or 1 where SCIP times out)
  --against DIRECTORY      also run the ratiosum that is checked out there
  --peers                  also run SCIP and, on the generated families, the paper's method
  --python PATH            a Python that has pyscipopt (default: a throwaway environment)
  --scip-model MODEL       such as division+no-nlp (default: the fastest found)
  --shen-li-limit SECONDS  for the paper's method (default ${SHORT_LIMIT_SECONDS})
  --out DIRECTORY          save bench.md, bench.json and bench.svg after each problem
  --resume                 go on with the run that --out saved

Instead of that comparison:

  --relaxations            "auto" against each fixed relaxation that takes the problem
  --scaling                time per iteration and memory at ten times the size
  --overhead               small solves, and iterating against awaiting`;

const OPTIONS = {
  "data": { type: "string" },
  "against": { type: "string" },
  "filter": { type: "string" },
  "limit": { type: "string" },
  "seeds": { type: "string" },
  "peers": { type: "boolean" },
  "python": { type: "string" },
  "scip-model": { type: "string" },
  "shen-li-limit": { type: "string" },
  "out": { type: "string" },
  "resume": { type: "boolean" },
  "relaxations": { type: "boolean" },
  "scaling": { type: "boolean" },
  "overhead": { type: "boolean" },
  "help": { type: "boolean" },
} as const;

/** Says whether all went well. */
async function main(args: string[]): Promise<boolean> {
  const { values: flags, positionals } = parseArgs({
    args,
    options: OPTIONS,
    allowPositionals: true,
  });
  function amount(flag: "limit" | "shen-li-limit"): number | undefined {
    if (flags[flag] === undefined) return undefined;
    const value = Number(flags[flag]);
    if (value > 0 && Number.isFinite(value)) return value;
    throw new RangeError(`--${flag} expects a positive number, but got "${flags[flag]}".`);
  }

  const modes = (["peers", "relaxations", "scaling", "overhead"] as const)
    .filter((mode) => flags[mode]);
  if (modes.length > 1) throw new RangeError(`Choose one of --${modes.join(" and --")}.`);
  const { out, resume } = flags;
  if (out && modes.length > 0 && !flags.peers) {
    throw new RangeError(`--${modes[0]} only prints its table: redirect that to a file.`);
  }
  if (flags.against && modes.length > 0 && !flags.peers) {
    throw new RangeError(`--against does not go with --${modes[0]}.`);
  }
  if (resume && !out) throw new RangeError("--resume needs the --out of the earlier run.");
  const filter = new RegExp(flags.filter ?? "");
  const seeds = flags.seeds === undefined ? undefined : seedsOf(flags.seeds);
  const cases = casesOf(positionals, { seeds, data: flags.data }).filter(({ name }) =>
    filter.test(name)
  );
  if (cases.length === 0) throw new RangeError(`No problem's name matches ${filter}.`);
  const chosen = positionals.length > 0 || flags.filter !== undefined;
  if (chosen && flags.scaling) throw new RangeError("--scaling has its own problems.");
  const limitSeconds = amount("limit") ?? (flags.relaxations ? SHORT_LIMIT_SECONDS : LIMIT_SECONDS);
  const shenLiLimitSeconds = amount("shen-li-limit") ?? SHORT_LIMIT_SECONDS;

  if (flags.help) console.log(USAGE);
  else if (flags.scaling) await measureScaling(limitSeconds);
  else if (flags.overhead) await measureOverhead(chosen ? cases : undefined);
  else if (flags.relaxations) return await compareRelaxations(cases, limitSeconds);
  else {
    const directory = flags.against;
    const against = directory ? { directory, library: await openCheckout(directory) } : undefined;
    await using scip = flags.peers ? await openScip(flags.python, flags["scip-model"]) : undefined;
    return await compare(cases, { limitSeconds, shenLiLimitSeconds, scip, against, out, resume });
  }
  return true;
}

try {
  Deno.exitCode = await main(Deno.args) ? 0 : 1;
} catch (error) {
  const badInput = [RangeError, SyntaxError, Deno.errors.NotFound].some((k) =>
    error instanceof k
  ) ||
    String(error).includes("ERR_PARSE_ARGS");
  console.error(badInput ? (error as Error).message : error);
  Deno.exitCode = 2;
}
