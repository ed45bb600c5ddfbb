/** The main benchmark: our default on each problem, beside the peers if they are asked for. */
import { cpus } from "node:os";
import type { Case } from "./cases.ts";
import { coldStarts } from "./fresh.ts";
import { GAP, loadWasm, timeOurs } from "./ours.ts";
import { disagreement, OWN_TOLERANCE, PEER_TOLERANCE } from "./outcome.ts";
import { plot } from "./plot.ts";
import {
  markdown,
  problemHead,
  problemRow,
  type Results,
  type Row,
  type Setup,
  summary,
} from "./report.ts";
import type { Scip } from "./scip.ts";

export interface Comparison {
  limitSeconds: number;
  shenLiLimitSeconds: number;
  scip?: Scip;
  /** The directory for the results. They are saved after each problem. */
  out?: string;
  /** Whether to keep the rows that an earlier run saved there. */
  resume?: boolean;
}

/** Prints each result as it comes, and says whether the solvers all agreed. */
export async function compare(cases: readonly Case[], comparison: Comparison): Promise<boolean> {
  const { limitSeconds, shenLiLimitSeconds, scip, out, resume } = comparison;
  const setup: Setup = {
    machine: `${cpus()[0].model}, ${cpus().length} cores, ${Deno.build.os} ${Deno.build.arch}`,
    runtime: `Deno ${Deno.version.deno} (V8 ${Deno.version.v8})`,
    gap: GAP,
    limitSeconds,
    peers: scip && {
      version: scip.version,
      models: Object.fromEntries(cases.map(({ family }) => [family, scip.modelFor(family)])),
      shenLiLimitSeconds,
    },
  };
  if (out) Deno.mkdirSync(out, { recursive: true });
  const rows = out && resume ? savedRows(out, setup) : [];
  const results: Results = { ...setup, coldStarts: await coldStarts(), rows };
  await loadWasm();
  console.log(problemHead(setup));
  for (const one of cases) {
    let row = rows.find(({ name }) => name === one.name);
    if (!row) rows.push(row = await measure(one, comparison));
    console.log(problemRow(row));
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

async function measure({ name, family, load }: Case, comparison: Comparison): Promise<Row> {
  const problem = load();
  const ours = await timeOurs(problem, comparison.limitSeconds);
  const faults = ours.seconds === null ? [`ratiosum refused it as "${ours.status}"`] : [];
  if (!comparison.scip) return { name, family, ours, faults };

  const scip = await comparison.scip.solve(problem, family, comparison.limitSeconds);
  const shenLi = await timeOurs(problem, comparison.shenLiLimitSeconds, "shen-li");
  const sense = problem.sense ?? "minimize";
  const withScip = disagreement(sense, ours, scip, PEER_TOLERANCE);
  const withShenLi = disagreement(sense, ours, shenLi, OWN_TOLERANCE);
  if (scip.seconds === null) faults.push("SCIP gave no answer");
  if (withScip) faults.push(`ratiosum and SCIP disagree: ${withScip}`);
  if (withShenLi) faults.push(`the default and shen-li disagree: ${withShenLi}`);
  return { name, family, ours, scip, shenLi, faults };
}
