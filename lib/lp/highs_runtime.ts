/** The one instance of HiGHS that all solves on a thread share, and the cap on its memory. */
import type { Task } from "../task.ts";
import { findHighs, type Highs, type HighsModel, type InitOptions } from "./loader.ts";

const PAGE_BYTES = 65_536;

export class HighsRuntime {
  /** The size past which the memory may not grow. Whoever calls into HiGHS sets it first. */
  limitBytes: number = Infinity;
  /** Whether the latest attempt to grow was refused. */
  isFull: boolean = false;
  /** Each engine's model. Engines hold none themselves, so that an abandoned runtime is collected. */
  readonly models: WeakMap<object, HighsModel> = new WeakMap();

  constructor(readonly highs: Highs, memory: WebAssembly.Memory) {
    // The module makes its own memory, with a maximum of 2 GB, but only its script grows it.
    const grow = memory.grow.bind(memory);
    memory.grow = (pages: number): number => {
      this.isFull = memory.buffer.byteLength + Math.floor(pages) * PAGE_BYTES > this.limitBytes;
      if (this.isFull) throw new RangeError("HiGHS's memory is at its limit.");
      return grow(pages);
    };
  }
}

let loading: Promise<unknown> | undefined;
let current: HighsRuntime | undefined;

/** The shared runtime, loaded on first use. */
export function* loadedRuntime(): Task<HighsRuntime> {
  while (!current) {
    yield loading ??= instantiated().then((runtime) => current = runtime)
      .finally(() => loading = undefined);
  }
  return current;
}

export function currentRuntime(): HighsRuntime | undefined {
  return current;
}

/** Has the next LP load a new runtime. */
export function abandon(runtime: HighsRuntime): void {
  if (current === runtime) current = undefined;
}

async function instantiated(): Promise<HighsRuntime> {
  const { load, instantiate } = await findHighs();
  let memory: WebAssembly.Memory | undefined;
  const highs = await new Promise<Highs>((resolve, reject) => {
    // The package ignores its documented `wasmModule` option, but honours this Emscripten hook.
    function instantiateWasm(
      imports: WebAssembly.Imports,
      done: (instance: WebAssembly.Instance) => void,
    ): void {
      instantiate(imports).then((instance) => {
        memory = Object.values(instance.exports).find((one) => one instanceof WebAssembly.Memory);
        done(instance);
      }).catch(reject);
    }
    load({ instantiateWasm } as InitOptions).then(resolve, reject);
  });
  return new HighsRuntime(highs, memory!);
}
