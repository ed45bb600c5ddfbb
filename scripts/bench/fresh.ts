/** Measurements that need a fresh process. */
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
const COLD_PROBLEMS = ["bowl-10-3-3-1", "chain"];
const RUNS = 3;

export function probe(mode: "cold" | "memory", name: string): Promise<Probe> {
  const args = ["run", "-A", "--v8-flags=--expose-gc", beside("probe.ts"), mode, name];
  return ask<Probe>(Deno.execPath(), args);
}

export async function coldStarts(): Promise<ColdStart[]> {
  const starts: ColdStart[] = [];
  for (const name of COLD_PROBLEMS) {
    const runs: Probe[] = [];
    while (runs.length < RUNS) runs.push(await probe("cold", name));
    starts.push({
      name,
      loadsWasm: runs[0].wasmBytes > 0,
      firstSeconds: median(runs.map((run) => run.firstSeconds)),
      secondSeconds: median(runs.map((run) => run.secondSeconds)),
    });
  }
  return starts;
}
