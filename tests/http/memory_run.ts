/**
 * Sets the handler's memory estimate beside what solves hold, each in a process of its own, and
 * fails if it is too low. It also gives the longest time between two reports of progress.
 *
 *     deno run -A tests/http/memory_run.ts [SECONDS] [NAME…]
 */
import { estimateMemory } from "../../lib/http/estimate.ts";
import { modelOf } from "../../lib/internal.ts";
import { highsMemoryBytes } from "../../lib/lp/highs.ts";
import { ratioProblem } from "../../mod.ts";
import { LARGE } from "../support/large_problems.ts";
import { FORMS } from "./memory_forms.ts";

const PROBLEMS = { ...LARGE, ...FORMS };
const MB = 2 ** 20;
/** The handler's defaults. Compiled code, which all solves share, is allowed for beside the boxes. */
const BOXES_MB = 8, WASM_MB = 48, CODE_MB = 2;

function heldMb() {
  // The second collection waits for the first to free its buffers.
  gc();
  gc();
  const { heapUsed, external } = Deno.memoryUsage();
  return (heapUsed + external) / MB;
}

async function measure(seconds, name) {
  const before = heldMb();
  const problem = ratioProblem(PROBLEMS[name]());
  const estimate = estimateMemory(modelOf(problem));
  let [peak, gap, reports, last] = [0, 0, 0, performance.now()];
  function onProgress() {
    gap = Math.max(gap, performance.now() - last);
    if (reports++ % 4 === 1) peak = Math.max(peak, heldMb() - before);
    last = performance.now();
  }
  const limits = { timeLimitMs: 1000 * seconds, memoryLimitMb: BOXES_MB, wasmLimitMb: WASM_MB };
  const { status, iterations } = await problem.solve({ ...limits, onProgress })
    .catch(({ code }) => ({ status: code, iterations: 0 }));
  const figures = [peak, estimate.heap / MB, highsMemoryBytes() / MB, estimate.wasm / MB, gap];
  printRow(name, figures.map(Math.round), status);
  if (peak > estimate.heap / MB + CODE_MB + (iterations > 1 ? BOXES_MB : 0)) Deno.exitCode = 1;
}

function printRow(name, figures, status) {
  console.log(name.padEnd(26), ...figures.map((figure) => `${figure}`.padStart(8)), status);
}

const [seconds = "10", ...names] = Deno.args;
if (globalThis.gc) await measure(Number(seconds), names[0]);
else {
  printRow("", ["heap MB", "estimate", "Wasm MB", "models", "gap ms"], "");
  for (const name of names.length > 0 ? names : Object.keys(PROBLEMS)) {
    const args = ["run", "-A", "--v8-flags=--expose-gc", import.meta.filename, seconds, name];
    if (!(await new Deno.Command(Deno.execPath(), { args }).spawn().status).success) {
      console.log(`The estimate for ${name} is too low.`);
      Deno.exitCode = 1;
    }
  }
}
