/** How time per iteration and memory grow with a problem's size. */
import { duration, figure } from "../../lib/lab/format.ts";
import { generated } from "../../lib/lab/mod.ts";
import { tableHead, tableRow } from "./format.ts";
import { probe } from "./fresh.ts";
import { loadWasm, timeOurs } from "./ours.ts";

/** The second of each pair has ten times the ratios, or ten times the variables. */
const PAIRS = [
  ["tall-1000-3-3-1", "tall-10000-3-3-1"],
  ["tall-1000-3-3-2", "tall-10000-3-3-2"],
  ["wide-2-100-500-1", "wide-2-100-5000-1"],
  ["wide-3-100-2000-1", "wide-3-100-20000-1"],
];

interface Cost {
  secondsPerIteration: number;
  addedBytes: number;
}

function megabytes(bytes: number): string {
  return `${figure(bytes / 2 ** 20)} MB`;
}

export async function measureScaling(limitSeconds: number): Promise<void> {
  await loadWasm();
  console.log(tableHead([
    "Problem",
    "Iterations",
    "Time per iteration",
    "Growth",
    "Added memory",
    "Growth",
    "Peak memory",
    "Of which Wasm",
  ]));
  for (const [small, large] of PAIRS) {
    await printCost(large, limitSeconds, await printCost(small, limitSeconds));
  }
  console.log(
    "\nTime per iteration is the whole warm solve, presolve included, over its iterations. " +
      "Peak memory is heap, array buffers and Wasm memory in a fresh process, sampled at each " +
      "iteration and pause, garbage included. Added memory leaves out what was in use before the " +
      "library's import.",
  );
}

async function printCost(name: string, limitSeconds: number, base?: Cost): Promise<Cost> {
  const { status, seconds, iterations } = await timeOurs(generated(name), limitSeconds);
  if (status !== "optimal") throw new Error(`${name} ended as "${status}".`);
  const { startBytes, peakBytes, wasmBytes } = await probe("memory", generated(name));
  const cost = { secondsPerIteration: seconds! / iterations!, addedBytes: peakBytes - startBytes };
  const growth = (key: keyof Cost): string => base ? `${figure(cost[key] / base[key])}×` : "";
  console.log(tableRow([
    `\`${name}\``,
    iterations!,
    duration(cost.secondsPerIteration),
    growth("secondsPerIteration"),
    megabytes(cost.addedBytes),
    growth("addedBytes"),
    ...[peakBytes, wasmBytes].map(megabytes),
  ]));
  return cost;
}
