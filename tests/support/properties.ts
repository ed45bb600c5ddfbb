/** What must hold of every problem, shared by the quick tests and the long run. */
import { assert, assertAlmostEquals, assertEquals } from "@std/assert";
import { Incumbent } from "../../lib/heuristics/incumbent.ts";
import { bisection, omegaDivision } from "../../mod.ts";
import { times } from "../../examples/families.ts";
import { fc } from "./arbitrary_problems.ts";
import { assertUnbeaten, audited, bestFeasible, senseOf, sensitivity, valueOf } from "./audit.ts";
import {
  dice,
  dot,
  integerPoints,
  ontoEquality,
  randomProblem,
  samplePoints,
} from "./random_problems.ts";
import * as transforms from "./transforms.ts";

export const SMALL = { n: [1, 4], p: [1, 4], m: [0, 4] };
export const BINARY = { n: [2, 8], p: [1, 4], m: [0, 3] };
export const MEDIUM = { n: [20, 100], p: [2, 3], m: [1, 12] };

/** Recipes for `randomProblem`. A failure prints one, which rebuilds its problem. */
export function recipes(kinds, { n, p, m } = SMALL) {
  const within = ([min, max]) => fc.noBias(fc.integer({ min, max }));
  const [kind, seed] = [fc.noBias(fc.constantFrom(...kinds)), fc.noShrink(within([0, 2 ** 30]))];
  return fc.record({ kind, n: within(n), p: within(p), m: within(m), seed });
}

export function forAll(arbitrary, numRuns, check, seed = 1) {
  return fc.assert(fc.asyncProperty(arbitrary, check), {
    numRuns,
    seed,
    includeErrorInReport: true,
  });
}

/** Every relaxation under both rules. The paper's method is slow, so it gets few iterations. */
export function methods(maxIterations, slowIterations) {
  return ["envelope", "expansion", "shen-li"].flatMap((relaxation) =>
    underBothRules(relaxation, relaxation === "shen-li" ? slowIterations : maxIterations)
  );
}

/** One relaxation under both rules. */
export function underBothRules(relaxation, maxIterations) {
  return [omegaDivision(), bisection()].map((rule) => ({
    relaxation,
    plugins: [rule],
    maxIterations,
  }));
}

/** Exactly feasible points: the best of a sample, and those at or next to the solutions' own. */
export function witnessesOf(sample, solutions) {
  const { problem, anchor, box } = sample;
  const enumerable = problem.integer.length === anchor.length && anchor.length <= 8;
  const near = solutions.filter(({ x }) => x).flatMap(({ x }) =>
    [0, 2 ** -30].map((share) => {
      const inward = x.map((at, j) =>
        problem.integer.includes(j) ? at : at + share * (anchor[j] - at)
      );
      return ontoEquality(problem, inward.map((at) => Math.round(at * 2 ** 40) / 2 ** 40));
    })
  );
  const points = enumerable ? integerPoints(box) : samplePoints(sample, 60);
  return { enumerable, witnesses: bestFeasible(problem, [...points, ...near]) };
}

/** No feasible point beats any bound, the intervals overlap, and integer problems match enumeration. */
export async function checkSound(recipe, optionSets, engines = undefined) {
  const sample = randomProblem(recipe), { problem } = sample, solutions = [];
  for (const options of optionSets) solutions.push(await audited(problem, options, engines));
  const { enumerable, witnesses } = witnessesOf(sample, solutions);
  solutions.forEach((solution, k) => {
    const { relaxation = "auto", plugins = [] } = optionSets[k], { status, bound } = solution;
    const label = [relaxation, ...plugins.map(({ name }) => name)].join(" with ");
    assert(status !== "unbounded", `${label} says unbounded`);
    assertUnbeaten(problem, solution, witnesses, label);
    for (const { x, value } of solutions.filter(({ x }) => x)) {
      assert(status !== "infeasible", `${label} says infeasible, but [${x}] is feasible`);
      const beyond = bound === null ? 0 : senseOf(problem) * (bound - value);
      assert(
        beyond <= 1e-11 * (1 + sensitivity(problem, x)),
        `${label}: ${bound} cuts off ${value}`,
      );
    }
    if (!enumerable || status !== "optimal") return;
    assert(witnesses.length > 0, `${label} says optimal, but no integer point is feasible`);
    const best = valueOf(problem, witnesses[0]);
    assertAlmostEquals(solution.value, best, 1e-6 * Math.max(1, Math.abs(best)), label);
  });
  return solutions;
}

/**
 * A search that finds the optimum early hides a false bound, since no bound is reported beyond the
 * value. So the optimum is found first, and then searches may take no point within `margin` of it.
 */
export async function checkBlindfolded(recipe, optionSets, margin) {
  const sample = randomProblem(recipe), { problem } = sample;
  const best = await audited(problem, { absoluteGap: 1e-10, maxIterations: 100 });
  if (!best.x) return;
  const { witnesses } = witnessesOf(sample, [best]);
  await blindfolded(problem, best.value, margin, async () => {
    for (const options of optionSets) {
      const solution = await audited(problem, { ...options, absoluteGap: 0 });
      assertUnbeaten(problem, solution, witnesses, options.relaxation);
    }
  });
}

/** Runs with no point of the problem taken that is within `margin` of its optimum. */
export async function blindfolded(problem, optimum, margin, run) {
  const { consider } = Incumbent.prototype, { length } = problem.ratios[0].c;
  Incumbent.prototype.consider = function (x) {
    // The rough searches that presolve makes are left their sight.
    const isHidden = x.length === length && this.gapAt(1e6) < 1e5 &&
      !(senseOf(problem) * (valueOf(problem, x) - optimum) > margin);
    return !isHidden && consider.call(this, x);
  };
  try {
    await run();
  } finally {
    Incumbent.prototype.consider = consider;
  }
}

/** Runs the check for the seeds from 1 on, and says which failed. */
export async function forSeeds(count, check) {
  for (let seed = 1; seed <= count; seed++) {
    try {
      await check(seed);
    } catch (cause) {
      throw new Error(`Seed ${seed}: ${cause.message}`, { cause });
    }
  }
}

/** A solve ended without a verdict. */
export class Undecided extends Error {}

export function assertDecided({ status, value, bound }) {
  if (["optimal", "infeasible", "unbounded"].includes(status)) return;
  throw new Undecided(`Ended ${status}: ${value}, ${bound}`);
}

/** One ratio with most upper bounds taken away, against the same problem in two finite boxes. */
export async function checkOpen(recipe) {
  const { problem: closed, box } = randomProblem(recipe), { chance } = dice(recipe.seed);
  const rising = ({ d, ...rest }) => {
    const positive = d.map(Math.abs);
    return { ...rest, d: positive, gamma: 1 - dot(positive, box.low) };
  };
  const problem = {
    ...closed,
    linear: undefined,
    ratios: [rising(closed.ratios[0])],
    ratioConstraints: closed.ratioConstraints?.map(rising),
    lower: box.low,
    upper: box.high.map((high) => chance(0.7) ? null : high),
  };
  const within = (size) =>
    audited({ ...problem, upper: problem.upper.map((u) => u ?? size) }, { maxIterations: 100 });
  const [open, near] = [await audited(problem), await within(1000)], sense = senseOf(problem);
  if (open.status === "unbounded") {
    const far = await within(1e5);
    assert(sense * (near.value - far.bound) > 10, `Unbounded, yet ${near.value}, ${far.bound}`);
  } else if (near.x) {
    assert(open.status !== "infeasible", `Infeasible, but [${near.x}] is feasible`);
    const beyond = open.bound === null ? 0 : sense * (open.bound - near.value);
    assert(beyond <= 1e-9, `${open.bound} cuts off ${near.value}`);
  }
  assertDecided(open);
}

/** Permuting, rescaling by powers of two, shifting and negating are all exact here. */
export function disguised({ problem, anchor }, seed) {
  const { int, pick } = dice(seed), n = anchor.length;
  const factor = () => pick([1, -1]) * 2 ** int(-40, 40);
  const factors = times(n, (j) => problem.integer.includes(j) ? pick([1, -1]) : factor());
  const sign = pick([1, -1]), reach = pick([0, 10, 10_000]);
  let changed = transforms.shift(problem, times(n, () => int(-reach, reach)));
  changed = transforms.rescaleVariables(changed, factors);
  changed = transforms.rescaleHalves(transforms.rescaleRows(changed, factor), factor);
  return { sign, problem: transforms.permute(transforms.rescaleObjective(changed, sign), seed) };
}

export async function checkInvariant(recipe, options) {
  const sample = randomProblem(recipe), { sign, problem } = disguised(sample, recipe.seed);
  const [plain, other] = [await audited(sample.problem, options), await audited(problem, options)];
  assertDecided(plain);
  assertDecided(other);
  assertEquals(other.status, plain.status);
  if (plain.status === "infeasible") return;
  assertAlmostEquals(sign * other.value, plain.value, 1.01e-6 * Math.max(1, Math.abs(plain.value)));
}
