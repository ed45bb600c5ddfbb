/** `deno task test:long [count]`: the property tests at length, and a check that memory stays flat. */
import { assert } from "@std/assert";
import { setFlagsFromString } from "node:v8";
import { runInNewContext } from "node:vm";
import { highsMemoryBytes } from "../lib/lp/highs.ts";
import { solverOf } from "./support/audit.ts";
import { highsOnly, LIES, lying } from "./support/engines.ts";
import { SIMPLEX } from "./support/known.ts";
import {
  checkBlindfolded,
  checkInvariant,
  checkOpen,
  checkSound,
  methods,
  Undecided,
} from "./support/properties.ts";
import { dice, KINDS } from "./support/random_problems.ts";

const STANDARD = { maxIterations: 20_000 };
const SOLVES = 5000;
const MB = 2 ** 20;

/** Checks one problem under the default and one other method, and now and then in other ways. */
async function check(seed) {
  const { pick, int } = dice(seed), medium = seed % 200 === 0;
  const [n, p, m] = [medium ? int(20, 100) : int(1, 4), int(1, medium ? 3 : 4), int(0, 4)];
  const recipe = { kind: pick(Object.keys(KINDS)), n, p, m, seed };
  const other = pick(medium ? methods(4, 2) : methods(50, 6));
  try {
    const [{ status }] = await checkSound(recipe, [
      medium ? { maxIterations: 30 } : STANDARD,
      other,
    ]);
    if (medium) return status;
    if (seed % 10 === 1) await checkInvariant(recipe, STANDARD);
    if (seed % 10 === 2) await checkOpen(recipe);
    if (seed % 10 === 5) await checkBlindfolded(recipe, [other], pick([1e-9, 0.1, Infinity]));
    if (seed % 20 === 3) {
      await checkSound(recipe, [pick(methods(10, 4))], lying(pick(Object.values(LIES)), 0.3, seed));
    }
    if (seed % 100 === 4) await checkSound(recipe, [pick(methods(5, 2))], highsOnly);
    return status;
  } catch (error) {
    // To end without a verdict is a weakness, but no wrong answer.
    const outcome = error instanceof Undecided ? "undecided" : "wrong";
    console.log(`${outcome}: ${JSON.stringify(recipe)}: ${error.message}`);
    return outcome;
  }
}

async function checkAnswers(count) {
  const tally = { wrong: 0 };
  for (let seed = 1; seed <= count; seed++) {
    const outcome = await check(seed);
    tally[outcome] = (tally[outcome] ?? 0) + 1;
    if (seed % 5000 === 0 || seed === count) {
      console.log(`${seed} problems:`, JSON.stringify(tally));
    }
  }
  return tally.wrong;
}

/** Half of the solves finish. The others are left by a break, an abort or a hook, or dropped. */
async function solveOrAbandon(k) {
  const controller = new AbortController();
  const ending = k % 2 === 0 ? "finish" : ["break", "abort", "throw", "drop"][(k >> 1) % 4];
  const plugins = ending === "throw" ? [{ name: "broken", branch: () => assert(false) }] : [];
  const absoluteGap = ending === "finish" ? 10 : 1e-9;
  const options = { relaxation: "shen-li", absoluteGap, plugins, signal: controller.signal };
  const solver = solverOf(SIMPLEX.problem, options, k % 3 === 0 ? highsOnly : undefined);
  if (ending === "drop") return await solver[Symbol.asyncIterator]().next();
  if (ending === "throw") return await solver.catch(() => {});
  for await (const _ of solver) {
    if (ending === "break") break;
    if (ending === "abort") controller.abort();
  }
}

async function checkMemory() {
  setFlagsFromString("--expose-gc");
  const collect = runInNewContext("gc"), readings = [];
  for (let k = 1; k <= SOLVES; k++) {
    await solveOrAbandon(k);
    if (k % 250 !== 0) continue;
    collect();
    await new Promise((resolve) => setTimeout(resolve, 10));
    if (k % 1000 !== 0) continue;
    const [heap, wasm] = [Deno.memoryUsage().heapUsed / MB, highsMemoryBytes() / MB];
    readings.push(heap + wasm);
    console.log(`${k} solves: heap ${heap.toFixed(1)} MB, Wasm ${wasm.toFixed(1)} MB`);
  }
  return readings.at(-1) - readings[0];
}

const count = Number(Deno.args[0] ?? 50_000);
assert(Number.isInteger(count) && count >= 0, `Expected a count of problems, not ${Deno.args[0]}`);
const [growth, wrong] = [await checkMemory(), await checkAnswers(count)];
assert(growth < 2, `Memory grew by ${growth.toFixed(1)} MB`);
assert(wrong === 0, `${wrong} wrong answers`);
