/** `deno task test:long [count] [first seed]`: the property tests at length, and a check that memory stays flat. */
import { assert } from "@std/assert";
import { setFlagsFromString } from "node:v8";
import { runInNewContext } from "node:vm";
import { highsMemoryBytes } from "../lib/lp/highs.ts";
import { solverOf } from "./support/audit.ts";
import { decomposed, highsOnly, LIES, lying, sparseOnly } from "./support/engines.ts";
import { KINDS as EVERYDAY } from "./support/everyday.ts";
import { FORMS } from "./support/form_problems.ts";
import { checkForm, checkFormBlindfolded } from "./support/form_properties.ts";
import { SIMPLEX } from "./support/known.ts";
import { checkMutatedText } from "./support/mutated_text.ts";
import {
  checkBlindfolded,
  checkInvariant,
  checkOpen,
  checkSound,
  methods,
  Undecided,
  underBothRules,
} from "./support/properties.ts";
import { CONTINUOUS_KINDS, dice, KINDS, MILD_KINDS } from "./support/random_problems.ts";
import { decimalProblem, structuredProblem, STRUCTURES } from "./support/structured_problems.ts";
import {
  checkEnumerated,
  checkEnumeratedBlindfolded,
  checkPlanted,
  FIXED,
  inHaste,
} from "./support/wider_properties.ts";

const STANDARD = { maxIterations: 20_000 };
const SOLVES = 5000;
const MB = 2 ** 20;

/** Checks one small problem of exact numbers under the default and one other method, and now and then in other ways. */
async function checkExact(seed) {
  const { pick, int } = dice(seed), medium = int(1, 200) === 1, way = int(0, 99);
  const [n, p, m] = [medium ? int(20, 100) : int(1, 4), int(1, medium ? 3 : 4), int(0, 4)];
  const recipe = { kind: pick(Object.keys(KINDS)), n, p, m, seed };
  const other = pick(medium ? methods(4, 2) : methods(50, 6));
  await checkSound(recipe, [medium ? { maxIterations: 30 } : STANDARD, other]);
  if (medium) return;
  if (way < 10) await checkInvariant(recipe, STANDARD);
  else if (way < 20) await checkOpen(recipe);
  else if (way < 30) await checkBlindfolded(recipe, [other], pick([1e-9, 0.1, Infinity]));
  else if (way < 35) {
    await checkSound(recipe, [pick(methods(10, 4))], lying(pick(Object.values(LIES)), 0.3, seed));
  } else if (way < 36) await checkSound(recipe, [pick(methods(5, 2))], highsOnly);
  else if (way < 38) {
    await checkSound(recipe, [pick(methods(10, 4))], pick([sparseOnly, decomposed]));
  } else if (way < 42) await inHaste(() => checkSound(recipe, [STANDARD]));
}

async function checkContinuous(seed) {
  const { pick, int } = dice(seed), way = int(0, 9);
  const method = pick(underBothRules(pick(["image", "projection"]), 30));
  const [n, p, m] = [int(1, 20) === 1 ? int(5, 30) : int(1, 4), int(1, 6), int(0, 4)];
  const recipe = { kind: pick(CONTINUOUS_KINDS), n, p, m, seed };
  if (way < 4) await checkSound(recipe, [{ maxIterations: 100 }, method]);
  else if (way < 8) await checkBlindfolded(recipe, [method], pick([1e-9, 0.1, Infinity]));
  else await checkSound(recipe, [method], lying(pick(Object.values(LIES)), 0.3, seed));
}

/** Enough ratios for the envelope to cut the region by the objective. */
async function checkMild(seed) {
  const { pick, int } = dice(seed), way = int(0, 9), kind = pick(MILD_KINDS);
  const relaxation = KINDS[kind].int ? "envelope" : pick(["envelope", "projection"]);
  const method = pick(underBothRules(relaxation, 10));
  const recipe = { kind, n: int(1, 8), p: int(1, 6), m: int(0, 4), seed };
  if (way < 3) await checkSound(recipe, [{ relaxation: "expansion", maxIterations: 100 }, method]);
  else if (way < 8) await checkBlindfolded(recipe, [method], pick([1e-9, 1e-4, 0.01]));
  else await checkSound(recipe, [method], lying(pick(Object.values(LIES)), 0.3, seed));
}

function checkDecimal(seed) {
  return checkEnumerated(decimalProblem(seed), [
    "auto",
    dice(seed).pick(["envelope", "expansion", "shen-li"]),
  ]);
}

async function checkStructured(seed) {
  const { pick, int } = dice(-seed), structure = pick(Object.keys(STRUCTURES)), way = int(0, 19);
  const sample = structuredProblem(structure, seed), newer = ["convex", "binary", "decomposition"];
  await checkEnumerated(sample, ["auto", pick(newer)]);
  if (way < 4) await checkEnumeratedBlindfolded(sample, newer, pick([1e-9, 0.1, Infinity]));
  else if (way < 5) {
    await checkEnumeratedBlindfolded(
      sample,
      newer,
      0.1,
      lying(pick(Object.values(LIES)), 0.3, seed),
    );
  } else if (way < 6) await inHaste(() => checkEnumerated(sample, ["auto"]));
}

async function checkEveryday(seed) {
  const { pick, chance } = dice(seed), kind = pick(EVERYDAY.filter((kind) => kind !== "open"));
  const run = () => checkPlanted(kind, seed, ["auto", pick(FIXED)], 40, chance(0.3));
  const { status } = await (chance(0.1) ? inHaste(run) : run());
  if (status === "unproven") throw new Undecided(`${kind} ended unproven`);
}

async function checkForms(seed) {
  const { pick, int } = dice(-seed), kind = pick(Object.keys(FORMS)), way = int(0, 19);
  await checkForm(kind, seed, way < 2 ? { relaxation: "squares", maxIterations: 200 } : {});
  if (way < 5) {
    await checkFormBlindfolded(
      kind,
      seed,
      pick([1e-9, 0.1, Infinity]),
      pick(["envelope", "squares"]),
    );
  } else if (way < 6) {
    await checkForm(kind, seed, { maxIterations: 40 }, lying(pick(Object.values(LIES)), 0.3, seed));
  }
}

/** Each check, with how many of a hundred problems it gets. */
const MIX = [
  [checkDecimal, 24],
  [checkStructured, 24],
  [checkForms, 18],
  [checkExact, 14],
  [checkContinuous, 9],
  [checkMutatedText, 5],
  [checkMild, 4],
  [checkEveryday, 2],
]
  .flatMap(([check, share]) => new Array(share).fill(check));

async function checkAnswers(count, first) {
  const tally = { right: 0, undecided: 0, wrong: 0 };
  for (let done = 1, seed = first; done <= count; done++, seed++) {
    const check = MIX[seed % MIX.length];
    try {
      await check(seed);
      tally.right++;
    } catch (error) {
      // To end without a verdict is a weakness, but no wrong answer.
      const outcome = error instanceof Undecided ? "undecided" : "wrong";
      console.log(`${outcome}: ${check.name}(${seed}): ${error.message}`);
      tally[outcome]++;
    }
    if (done % 10_000 === 0 || done === count) {
      console.log(`${done} problems:`, JSON.stringify(tally));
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

const [count = 200_000, first = 1] = Deno.args.map(Number);
assert(
  [count, first].every((value) => Number.isInteger(value) && value >= 0),
  `Expected a count and a seed, not ${Deno.args}`,
);
const [growth, wrong] = [await checkMemory(), await checkAnswers(count, first)];
assert(growth < 2, `Memory grew by ${growth.toFixed(1)} MB`);
assert(wrong === 0, `${wrong} wrong answers`);
