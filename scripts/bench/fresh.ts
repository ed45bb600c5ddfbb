/** Measurements that need a fresh process. */
import type { Problem } from "../../mod.ts";
import { generated } from "../../lib/lab/mod.ts";
import { chain } from "./cases.ts";
import type { Probe } from "./probe.ts";
import { ask, beside } from "./process.ts";
import { median } from "./statistics.ts";

export interface ColdStart {
  name: string;
  loadsWasm: boolean;
  firstSeconds: number;
  secondSeconds: number;
}

/** A problem whose LPs are too small for HiGHS to be loaded, and one whose LPs are not. */
const COLD_PROBLEMS = { "bowl-10-3-3-1": () => generated("bowl-10-3-3-1"), chain };
const RUNS = 3;

type Mode = "once" | "twice" | "memory";

export function probe(mode: Mode, problem: Problem): Promise<Probe> {
  const args = ["run", "-A", "--v8-flags=--expose-gc", beside("probe.ts"), mode];
  return ask<Probe>(Deno.execPath(), args, JSON.stringify(problem));
}

async function probes(mode: Mode, problem: Problem): Promise<Probe[]> {
  const runs: Probe[] = [];
  while (runs.length < RUNS) runs.push(await probe(mode, problem));
  return runs;
}

/** The library's import and its first solve. */
export async function coldSeconds(problem: Problem): Promise<number> {
  return median((await probes("once", problem)).map((run) => run.firstSeconds));
}

export async function coldStarts(): Promise<ColdStart[]> {
  const starts: ColdStart[] = [];
  for (const [name, load] of Object.entries(COLD_PROBLEMS)) {
    const runs = await probes("twice", load());
    starts.push({
      name,
      loadsWasm: runs[0].wasmBytes > 0,
      firstSeconds: median(runs.map((run) => run.firstSeconds)),
      secondSeconds: median(runs.map((run) => run.secondSeconds)),
    });
  }
  return starts;
}
