import { assert, assertEquals, assertRejects } from "@std/assert";
import { describe, it } from "@std/testing/bdd";
import { RatioError, ratioProblem } from "../../mod.ts";
import { assertSolved, CHAIN } from "../support/http.ts";
import { LARGE } from "../support/large_problems.ts";

/** The memory of every instance of HiGHS, seen from outside. */
const memories = [];
WebAssembly.Instance = new Proxy(WebAssembly.Instance, {
  construct(Instance, args) {
    const instance = new Instance(...args);
    memories.push(Object.values(instance.exports).find((one) => one instanceof WebAssembly.Memory));
    return instance;
  },
});
const largestMb = () => Math.max(...memories.map(({ buffer }) => buffer.byteLength)) / 2 ** 20;

describe("wasmLimitMb", () => {
  it("refuses constraints that cannot fit, without loading HiGHS", async () => {
    const problem = ratioProblem(LARGE["thin-5-2000-2000"]());
    const { code } = await assertRejects(
      () => problem.solve({ wasmLimitMb: 48 }),
      RatioError,
      "48 MB",
    );
    assertEquals([code, memories.length], ["too_large", 0]);
  });

  it("stops the memory from growing past it, and holds for that solve alone", async () => {
    const problem = ratioProblem(LARGE["thin-5-700-700"]());
    const capped = await problem.solve({ wasmLimitMb: 24, maxIterations: 1 });
    assert(memories.length > 0 && largestMb() <= 24, `${largestMb()}`);
    assert(capped.bound < capped.value);
    assertSolved(await ratioProblem(CHAIN.problem).solve(), CHAIN);

    const stop = new AbortController();
    const onProgress = () => largestMb() > 24 && stop.abort();
    await problem.solve({ onProgress, signal: stop.signal, maxIterations: 1 });
    assert(largestMb() > 24);
  });
});
