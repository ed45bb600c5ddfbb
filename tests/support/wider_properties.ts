/** What must hold of problems in decimals, with structure, and of the sizes that users make. */
import { assert, assertAlmostEquals, assertEquals } from "@std/assert";
import { RELAXATIONS } from "../../lib/relaxations/names.ts";
import { WorkCounter } from "../../lib/task.ts";
import { assertUnbeaten, audited, senseOf, sensitivity, valueOf } from "./audit.ts";
import { plant } from "./everyday.ts";
import { assertDecided, blindfolded } from "./properties.ts";

export const FIXED = RELAXATIONS.filter((name) => !["auto", "shen-li", "squares"].includes(name));

/** Undefined if the relaxation does not take the problem. */
async function auditedIfTaken(problem, options, engines = undefined) {
  try {
    return await audited(problem, options, engines);
  } catch (error) {
    if (error.path !== "options.relaxation") throw error;
  }
}

/** Makes all work count many times, so that the rivals of `"auto"` start at once even on a small problem. */
export async function inHaste(run) {
  const { spend } = WorkCounter.prototype;
  WorkCounter.prototype.spend = function (operations) {
    return spend.call(this, 1000 * operations);
  };
  try {
    return await run();
  } finally {
    WorkCounter.prototype.spend = spend;
  }
}

function bestOf({ problem, points }) {
  const cost = (x) => senseOf(problem) * valueOf(problem, x);
  return points.reduce((best, x) => best && cost(best) <= cost(x) ? best : x, undefined);
}

/** Each relaxation that takes the problem ends at the best of its feasible points. Gives those that did. */
export async function checkEnumerated(sample, relaxations) {
  const { problem } = sample, best = bestOf(sample), takers = [];
  for (const relaxation of relaxations) {
    const solution = await auditedIfTaken(problem, { relaxation, maxIterations: 20_000 });
    if (!solution) continue;
    takers.push(relaxation);
    assertUnbeaten(problem, solution, best ? [best] : [], relaxation);
    assertDecided(solution);
    assertEquals(solution.status, best ? "optimal" : "infeasible", relaxation);
    if (!best) continue;
    const optimum = valueOf(problem, best);
    assertAlmostEquals(solution.value, optimum, 1e-6 * Math.max(1, Math.abs(optimum)), relaxation);
  }
  return takers;
}

/** No bound cuts off the best point, in exact arithmetic, when no point within `margin` of it may be taken. */
export function checkEnumeratedBlindfolded(sample, relaxations, margin, engines = undefined) {
  const { problem } = sample, best = bestOf(sample);
  if (!best) return;
  return blindfolded(problem, valueOf(problem, best), margin, async () => {
    for (const relaxation of relaxations) {
      const solution = await auditedIfTaken(problem, {
        relaxation,
        absoluteGap: 0,
        maxIterations: 40,
      }, engines);
      if (solution) assertUnbeaten(problem, solution, [best], relaxation);
    }
  });
}

/**
 * No solve's bound cuts off the planted point or another solve's. With `deep`, no gap is allowed, so a
 * search goes on to where its ranges are mostly rounding.
 */
export async function checkPlanted(kind, seed, relaxations, maxIterations, deep = false) {
  const { problem, point, options } = plant(kind, seed), sense = senseOf(problem), solutions = [];
  for (const relaxation of relaxations) {
    const gap = deep && relaxation !== "auto" ? { absoluteGap: 0, relativeGap: 0 } : options;
    const solution = await auditedIfTaken(problem, { ...gap, relaxation, maxIterations });
    if (solution) solutions.push({ ...solution, relaxation });
  }
  for (const { relaxation, status, bound } of solutions) {
    assert(status !== "infeasible" && status !== "unbounded", `${relaxation} says ${status}`);
    for (const x of bound === null ? [] : [point, ...solutions.flatMap(({ x }) => x ? [x] : [])]) {
      const value = valueOf(problem, x);
      assert(
        sense * (bound - value) <= 1e-9 * sensitivity(problem, x),
        `${relaxation}: ${bound} cuts off ${value}`,
      );
    }
  }
  return solutions[0];
}
