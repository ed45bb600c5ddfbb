/** The main benchmark: our default on each problem, beside the peers if they are asked for. */
import { cpus } from "node:os";
import { disagreement, OWN_TOLERANCE } from "../../lib/lab/agreement.ts";
import { FAMILIES } from "../../lib/lab/mod.ts";
import type { Case } from "./cases.ts";
import { coldSeconds, coldStarts } from "./fresh.ts";
import { GAP, type Library, loadWasm, retimeInTurns, timeOurs, type Timing } from "./ours.ts";
import type { Outcome } from "./outcome.ts";
import { plot } from "./plot.ts";
import {
  markdown,
  problemHead,
  problemRow,
  type Results,
  type Row,
  type Setup,
  SMALL_SECONDS,
  summary,
} from "./report.ts";
import type { Scip } from "./scip.ts";

export interface Comparison {
  limitSeconds: number;
  shenLiLimitSeconds: number;
  scip?: Scip;
  /** Another checkout of ratiosum. */
  against?: { directory: string; library: Library };
  /** The directory for the results. They are saved after each problem. */
  out?: string;
  /** Whether to keep the rows that an earlier run saved there. */
  resume?: boolean;
}

/** Prints each result as it comes, and says whether the solvers all agreed. */
export async function compare(cases: readonly Case[], comparison: Comparison): Promise<boolean> {
  const { limitSeconds, shenLiLimitSeconds, scip, against, out, resume } = comparison;
  const setup: Setup = {
    machine: `${cpus()[0].model}, ${cpus().length} cores, ${Deno.build.os} ${Deno.build.arch}`,
    runtime: `Deno ${Deno.version.deno} (V8 ${Deno.version.v8})`,
    gap: GAP,
    limitSeconds,
    against: against?.directory,
    peers: scip && {
      version: scip.version,
      model: scip.model,
      shenLiLimitSeconds,
    },
  };
  if (out) Deno.mkdirSync(out, { recursive: true });
  const rows = out && resume ? savedRows(out, setup) : [];
  const results: Results = { ...setup, coldStarts: await coldStarts(), rows };
  await loadWasm();
  if (against) await loadWasm(against.library);
  console.log(problemHead(setup));
  for (const one of cases) {
    let row = rows.find(({ name }) => name === one.name);
    if (!row) rows.push(row = await measure(one, comparison));
    console.log(problemRow(row, setup));
    for (const fault of row.faults) console.error(`${row.name}: ${fault}.`);
    if (out) save(out, results);
  }
  console.log(`\n${summary(results)}`);
  return rows.every(({ faults }) => faults.length === 0);
}

function save(out: string, results: Results): void {
  Deno.writeTextFileSync(`${out}/bench.json`, `${JSON.stringify(results, null, 2)}\n`);
  Deno.writeTextFileSync(`${out}/bench.md`, markdown(results));
  Deno.writeTextFileSync(`${out}/bench.svg`, plot(results));
}

function savedRows(out: string, setup: Setup): Row[] {
  const saved: Results = JSON.parse(Deno.readTextFileSync(`${out}/bench.json`));
  for (const key of Object.keys(setup) as (keyof Setup)[]) {
    const [before, now] = [saved[key], setup[key]].map((value) => JSON.stringify(value ?? null));
    if (before !== now) throw new RangeError(`Cannot resume: ${key} was ${before}, and is ${now}.`);
  }
  return saved.rows;
}

async function measure(one: Case, comparison: Comparison): Promise<Row> {
  const { name, family, origin, relativeOnly } = one;
  const { limitSeconds, shenLiLimitSeconds, scip, against } = comparison;
  const problem = one.load();
  const { x, ...ours } = await timeOurs(problem, limitSeconds, { relativeOnly });
  const row: Row = { name, family, origin, ours, faults: [] };
  if (ours.seconds === null) row.faults.push(`ratiosum refused it as "${ours.status}"`);

  async function variant(title: string, limit: number, timing: Timing): Promise<Outcome> {
    const { x: _, ...outcome } = await timeOurs(problem, limit, { ...timing, relativeOnly });
    const fault = disagreement(problem.sense, ours, outcome, OWN_TOLERANCE);
    if (fault) row.faults.push(`ratiosum and ${title} disagree: ${fault}`);
    return outcome;
  }

  if (against) {
    const { directory, library } = against;
    const runs = [ours, await variant(directory, limitSeconds, { library })];
    const timings = [{ relativeOnly }, { relativeOnly, library }];
    [row.ours, row.other] = await retimeInTurns(problem, limitSeconds, timings, runs);
  }
  if (!scip) return row;
  if (ours.status === "optimal" && ours.seconds! < SMALL_SECONDS) {
    row.coldSeconds = await coldSeconds(problem);
  }
  if (origin === "own" && FAMILIES.includes(family)) {
    row.shenLi = await variant("shen-li", shenLiLimitSeconds, { relaxation: "shen-li" });
  }
  const best = await scip.solve(one, problem, { ...ours, x }, limitSeconds);
  return { ...row, ...best, faults: [...row.faults, ...best.faults] };
}
