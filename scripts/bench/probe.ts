/**
 * Measures one problem in a process that has done nothing else, and prints a {@link Probe}. Run by
 * fresh.ts as `probe.ts once|twice|memory`, with the problem as JSON on stdin.
 */
import { readFileSync } from "node:fs";
import type { Problem } from "../../mod.ts";

export interface Probe {
  /** From before the library's import to the first solution. */
  firstSeconds: number;
  /** The same solve again. */
  secondSeconds: number;
  /** Heap, array buffers and Wasm memory, with the problem's arrays alone and at their peak. */
  startBytes: number;
  peakBytes: number;
  wasmBytes: number;
}

const memories: WebAssembly.Memory[] = [];
WebAssembly.Instance = new Proxy(WebAssembly.Instance, {
  construct(target, args: [WebAssembly.Module, WebAssembly.Imports]): WebAssembly.Instance {
    const instance = new target(...args);
    memories.push(
      ...Object.values(instance.exports).filter((v) => v instanceof WebAssembly.Memory),
    );
    return instance;
  },
});

function wasmBytes(): number {
  return memories.reduce((sum, memory) => sum + memory.buffer.byteLength, 0);
}

/** `external` counts array buffers, but not Wasm memory. */
function bytesInUse(): number {
  const { heapUsed, external } = Deno.memoryUsage();
  return heapUsed + external + wasmBytes();
}

const [mode] = Deno.args;
const problem: Problem = JSON.parse(readFileSync(0, "utf8"));
(globalThis as unknown as { gc(): void }).gc();
const startBytes = bytesInUse();
let peakBytes = startBytes;
const sample = (): void => void (peakBytes = Math.max(peakBytes, bytesInUse()));

const start = performance.now();
const { ratioProblem } = await import("../../mod.ts");
const solver = ratioProblem(problem).solve();
if (mode === "memory") {
  // The timer fires whenever the solver pauses within a long step.
  const timer = setInterval(sample);
  for await (const _ of solver) sample();
  clearInterval(timer);
}
const { status } = await solver;
const first = performance.now();
if (status !== "optimal") throw new Error(`The solve ended as "${status}".`);
if (mode === "twice") await ratioProblem(problem).solve();

const probe: Probe = {
  firstSeconds: (first - start) / 1000,
  secondSeconds: (performance.now() - first) / 1000,
  startBytes,
  peakBytes,
  wasmBytes: wasmBytes(),
};
console.log(JSON.stringify(probe));
