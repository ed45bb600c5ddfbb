/** Solves a dense problem and checks the answer with none of the solver's own code. */
import { assert, assertAlmostEquals, assertEquals } from "@std/assert";
import { Draft } from "../../lib/model/draft.ts";
import { createSolver } from "../../lib/solve/solver.ts";
import { compare, exactValue, fractionsOf, holds, isExactlyFeasible, isInBox } from "./exact.ts";
import { dot } from "./random_problems.ts";

export const RELAXATIONS = ["auto", "envelope", "expansion", "shen-li"];

export const senseOf = (problem) => ["maximize", "maximin"].includes(problem.sense) ? -1 : 1;
const sizeOf = (a, k, x) => a.reduce((sum, v, j) => sum + Math.abs(v * x[j]), Math.abs(k));

function termOf({ c, alpha, d, gamma, apply, weight = 1 }, x) {
  const r = (dot(c, x) + alpha) / (dot(d, x) + gamma);
  return weight * (apply === "square" ? r * r : apply === "abs" ? Math.abs(r) : r);
}

/** The value of an objective, or of the left side of a sum constraint. */
export function valueOf({ ratios = [], linear, sense }, x) {
  const terms = ratios.map((term) => termOf(term, x));
  const worst = { minimax: Math.max, maximin: Math.min }[sense];
  return (worst ? [worst(...terms)] : terms).reduce(
    (sum, term) => sum + term,
    linear ? dot(linear.c, x) + (linear.constant ?? 0) : 0,
  );
}

/** How far the objective moves if every number in it moves by its own size. */
export function sensitivity({ ratios = [], linear }, x) {
  return ratios.reduce((sum, { c, alpha, d, gamma, apply, weight = 1 }) => {
    const height = Math.abs(dot(d, x) + gamma), ratio = Math.abs(dot(c, x) + alpha) / height;
    const move = (sizeOf(c, alpha, x) + ratio * sizeOf(d, gamma, x)) / height;
    return sum + Math.abs(weight) * move * (apply === "square" ? 2 * ratio + 1e-14 * move : 1);
  }, linear ? sizeOf(linear.c, linear.constant ?? 0, x) : 0);
}

/** Inside the box exactly, and on each constraint to 1e-12 of its terms, the exact ones netted. */
export function isFeasible(problem, x) {
  const { constraints = [], ratioConstraints = [], sumConstraints = [], integer = [] } = problem;
  return isInBox(problem, x) &&
    fractionsOf(problem).every(({ d, gamma }) => dot(d, x) + gamma !== 0) &&
    sumConstraints.every((sum) =>
      holds(sum.op, valueOf(sum, x) - sum.value, 1e-9 * (sensitivity(sum, x) + Math.abs(sum.value)))
    ) &&
    constraints.every(({ a, op, b }) => {
      const exact = a.map((value, j) => integer.includes(j) && Number.isInteger(value) ? value : 0);
      const rest = a.map((value, j) => value - exact[j]), netted = dot(exact, x) - b;
      const typing = Number.isInteger(b) ? 0 : Number.EPSILON * Math.abs(b);
      return holds(op, dot(rest, x) + netted, 1e-12 * sizeOf(rest, netted, x) + typing);
    }) &&
    ratioConstraints.every((limit) => {
      const alone = { ratios: [limit] };
      return holds(limit.op, valueOf(alone, x) - limit.value, 2e-12 * sensitivity(alone, x));
    });
}

/** A solver that uses the given LP engines, if any. */
export function solverOf(problem, options, engines = undefined) {
  const draft = new Draft();
  draft.read(problem);
  return createSolver(draft.snapshot(), options, engines);
}

/** Solves, and checks each step and the solution against the problem itself. */
export async function audited(problem, options = {}, engines = undefined) {
  const solver = solverOf(problem, options, engines), sense = senseOf(problem);
  let [lastValue, lastBound] = [Infinity, -Infinity];
  for await (const step of solver) {
    const value = step.value === null ? Infinity : sense * step.value;
    assert(value <= lastValue, `The value worsened at iteration ${step.iteration}`);
    lastValue = value;
    if (step.bound === null) continue;
    // A point that uses the rows' tolerance may lie a hair beyond a true bound, and pull it along.
    const bound = sense * step.bound;
    assert(bound >= Math.min(lastBound, value), `The bound fell at iteration ${step.iteration}`);
    assert(bound <= value, `The bound passed the value at iteration ${step.iteration}`);
    lastBound = bound;
  }
  const solution = await solver, { status, value, bound, x } = solution;
  if (x) {
    assert(isFeasible(problem, x), `[${x}] is not feasible`);
    assertAlmostEquals(value, valueOf(problem, x), 1e-14 * sensitivity(problem, x));
  }
  if (status === "optimal") {
    const standard = "absoluteGap" in options || "relativeGap" in options ? 0 : 1e-6;
    const { absoluteGap = standard, relativeGap = standard } = options;
    const allowed = Math.max(absoluteGap, relativeGap * Math.abs(value));
    assert(x && bound !== null && Math.abs(value - bound) <= allowed, "Optimal with an open gap");
  }
  return solution;
}

/** The few best of these points that are exactly feasible, best first. */
export function bestFeasible(problem, points, count = 3) {
  const ranked = points.filter((x) => isFeasible(problem, x))
    .map((x) => ({ x, value: senseOf(problem) * valueOf(problem, x) }))
    .sort((a, b) => a.value - b.value);
  return ranked.values().map(({ x }) => x).filter((x) => isExactlyFeasible(problem, x))
    .take(count).toArray();
}

/** No witness, an exactly feasible point, contradicts the solution. There is no tolerance here. */
export function assertUnbeaten(problem, { status, bound }, witnesses, label = "") {
  for (const x of witnesses) {
    assert(status !== "infeasible", `${label} says infeasible, but [${x}] is feasible`);
    if (bound === null) continue;
    const side = senseOf(problem) * compare(exactValue(problem, x), bound);
    assert(side >= 0, `${label} has the bound ${bound}, but [${x}] gives ${valueOf(problem, x)}`);
  }
}

/** The problem is proved, at a known optimum. */
export async function assertOptimum(problem, optimum, options = {}, engines = undefined) {
  const solution = await audited(problem, { maxIterations: 20_000, ...options }, engines);
  const { status, value, bound } = solution, scale = Math.max(1, Math.abs(optimum));
  assertEquals(status, "optimal");
  assertAlmostEquals(value, optimum, 1.1e-6 * scale);
  assert(senseOf(problem) * (bound - optimum) <= 1e-9 * scale, `${bound} cuts off ${optimum}`);
  return solution;
}
