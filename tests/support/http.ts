/** Problems and helpers for the tests that solve over HTTP. */
import { assert, assertAlmostEquals, assertEquals } from "@std/assert";
import { generated, times } from "../../examples/families.ts";

/** Shen and Li's second example, and the optimum that their paper gives. */
export const PAPER = {
  problem: {
    sense: "maximize",
    ratios: [
      { c: [3, 4, 0], alpha: 50, d: [3, 5, 4], gamma: 50 },
      { c: [-3, -5, -3], alpha: -50, d: [5, 5, 4], gamma: 50 },
      { c: [-1, -2, -4], alpha: -50, d: [0, 5, 4], gamma: 50 },
      { c: [-4, -3, -3], alpha: -50, d: [0, 3, 3], gamma: 50 },
    ],
    constraints: [{ a: [6, 3, 3], b: 10 }, { a: [10, 3, 8], b: 10 }],
  },
  options: { relaxation: "shen-li" },
  optimum: -1.9,
};

/** 4/x + x is least, at 4, where x = 2. The paper's bound needs hundreds of iterations for it. */
export const VALLEY = {
  problem: {
    ratios: [{ c: [0], alpha: 4, d: [1], gamma: 0 }, { c: [1], alpha: 0, d: [0], gamma: 1 }],
    lower: 1,
    upper: 6,
  },
  options: { relaxation: "shen-li", absoluteGap: 1e-4 },
  optimum: 4,
};

/** A solve that only a limit or a disconnect ends. */
export const ENDLESS = { problem: generated("bowl-10-3-3-1"), options: { relaxation: "shen-li" } };

/**
 * Too many rows, and too full, for anything but HiGHS. They chain x₀ ≤ … ≤ x₄₄₉, and the full ones
 * never bind. So at the optimum all the variables are one t, and 2/(1 + t) + 3/(3 − t) is least at
 * (√2 + √3)²/4, by the Cauchy–Schwarz inequality.
 */
export const CHAIN = {
  problem: {
    variables: 450,
    ratios: [
      { c: { indices: [], values: [] }, alpha: 2, d: { indices: [0], values: [1] }, gamma: 1 },
      { c: { indices: [], values: [] }, alpha: 3, d: { indices: [449], values: [-1] }, gamma: 3 },
    ],
    constraints: [
      ...times(449, (j) => ({ a: { indices: [j, j + 1], values: [1, -1] }, b: 0 })),
      ...times(24, (k) => ({ a: times(450, (j) => 1 + (j + k) % 3), b: 1000 })),
    ],
    upper: 1,
  },
  options: {},
  optimum: (Math.SQRT2 + Math.sqrt(3)) ** 2 / 4,
};

/** 1/x on [0, 1]. */
export const POLE = { ratios: [{ c: [0], alpha: -1, d: [1], gamma: 0 }], upper: 1 };

/** Lifts the caps that would end an endless solve, or a short one on a loaded machine. */
export const UNLIMITED = { timeLimitMs: Infinity, maxIterations: Infinity, memoryLimitMb: 1000 };

export function assertSolved({ status, value }, { optimum, options }) {
  assertEquals(status, "optimal");
  assertAlmostEquals(value, optimum, options.absoluteGap ?? 3e-6);
}

export function post({ problem, options }, accept = "application/json", init = {}) {
  const { url = "http://localhost/", headers, ...rest } = init;
  const body = JSON.stringify({ problem, options });
  return new Request(url, { method: "POST", body, headers: { accept, ...headers }, ...rest });
}

export function parsedLines(text) {
  return text.trimEnd().split("\n").map((line) => JSON.parse(line));
}

export function parsedEvents(text) {
  assert(text.endsWith("\n\n"), "the last event is complete");
  return text.trimEnd().split("\n\n").map((block) => {
    const [, event, data] = block.match(/^event: (\w+)\ndata: (.*)$/);
    return { event, data: JSON.parse(data) };
  });
}

/** A plugin that counts the boxes divided. */
export function counter() {
  const plugin = { name: "counter", count: 0, branch: () => void plugin.count++ };
  return plugin;
}

export const pause = (ms) => new Promise((resolve) => setTimeout(resolve, ms));

/** Waits until `test` gives something truthy, and returns that. */
export async function eventually(test, what) {
  for (const start = performance.now(); performance.now() - start < 90_000;) {
    const outcome = await test();
    if (outcome) return outcome;
    await pause(25);
  }
  throw new Error(`Gave up waiting until ${what}.`);
}

export function listen(handler) {
  const server = Deno.serve({ hostname: "127.0.0.1", port: 0, onListen() {} }, handler);
  return {
    url: `http://127.0.0.1:${server.addr.port}/`,
    [Symbol.asyncDispose]: () => server.shutdown(),
  };
}
