/** What must hold of the problems in `form_problems.ts`. */
import { assert, assertAlmostEquals, assertEquals } from "@std/assert";
import { assertUnbeaten, audited, bestFeasible, valueOf } from "./audit.ts";
import { fractionsOf } from "./exact.ts";
import { formProblem } from "./form_problems.ts";
import { blindfolded, Undecided } from "./properties.ts";
import { dot } from "./random_problems.ts";

const REFUSALS = ["denominator_vanishes", "unbounded_region"];

/** No feasible point beats the answer, and enumeration agrees with it. Gives the status, or the code of a refusal. */
export async function checkForm(kind, seed, options = {}, engines = undefined) {
  const { problem, points, isEnumerated, isTame } = formProblem(kind, seed);
  const witnesses = bestFeasible(problem, points);
  let solution;
  try {
    solution = await audited(problem, { maxIterations: 20_000, ...options }, engines);
  } catch (error) {
    if (error.path === "options.relaxation") return "not taken";
    if (isTame || !REFUSALS.includes(error.code)) throw error;
    const hasPole = (x) =>
      fractionsOf(problem).some(({ d, gamma }) => Math.abs(dot(d, x) + gamma) < 1e-6);
    if (error.code === "unbounded_region") assert(problem.upper.includes(null), error.message);
    else assert(error.points.some(hasPole), error.message);
    return error.code;
  }
  const { status, value } = solution;
  if (status === "unbounded") assert(problem.upper.includes(null), "A box is said to be unbounded");
  assertUnbeaten(problem, solution, witnesses);
  if (engines || options.maxIterations) return status;
  if (status === "unproven" || status === "iteration_limit") {
    throw new Undecided(`${kind} ended ${status}: ${value} over ${solution.bound}`);
  }
  if (isEnumerated) assertEquals(status, witnesses.length > 0 ? "optimal" : "infeasible");
  if (isEnumerated && witnesses.length > 0) {
    const optimum = valueOf(problem, witnesses[0]);
    assertAlmostEquals(value, optimum, 1.1e-6 * Math.max(1, Math.abs(optimum)));
  }
  return status;
}

/** No bound cuts off the best point known, when no point within `margin` of it may be taken. */
export async function checkFormBlindfolded(kind, seed, margin, relaxation = "auto") {
  const { problem, points } = formProblem(kind, seed);
  const found = await audited(problem, { maxIterations: 100 }).catch(() => undefined);
  const witnesses = found ? bestFeasible(problem, found.x ? [found.x, ...points] : points) : [];
  if (witnesses.length === 0) return;
  await blindfolded(problem, valueOf(problem, witnesses[0]), margin, async () => {
    const options = { relaxation, absoluteGap: 0, maxIterations: 40 };
    const solution = await audited(problem, options).catch((error) => {
      if (error.path !== "options.relaxation" && !REFUSALS.includes(error.code)) throw error;
    });
    if (solution) assertUnbeaten(problem, solution, witnesses);
  });
}
