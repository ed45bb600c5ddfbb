/** Seeded integer problems with the structure that presolve and the newer bounds look for. */
import { times } from "../../examples/families.ts";
import { dice, dot, integerPoints } from "./random_problems.ts";

const axis = (n, j, value) => times(n, (k) => k === j ? value : 0);

/** A ratio of any signs whose denominator is positive on the box. */
function anyRatio({ int, chance, pick }, high, density, among = () => true) {
  const vector = (least) =>
    high.map((_, j) => among(j) && chance(density) ? int(least, 90) / 10 : 0);
  const [c, d] = [vector(pick([0, -90])), vector(pick([0, 0, -40]))];
  const fall = dot(d.map((a) => Math.min(a, 0)), high);
  return { c, alpha: int(-9, 9), d, gamma: pick([0.125, 1, 7]) + Math.ceil(-fall) };
}

function binaries(random, n, ratios) {
  const { int, chance, pick } = random, constraints = [];
  if (chance(0.7)) {
    const scale = pick([1, 1, -1, 0.5]), a = times(n, () => chance(0.9) ? scale : 0);
    constraints.push({ a, op: pick(["<=", "=", ">="]), b: scale * int(1, n - 1) });
  }
  if (chance(0.3)) constraints.push({ a: times(n, () => int(-3, 6)), op: "<=", b: int(2, 2 * n) });
  const lower = times(n, () => +chance(0.05)), sense = pick(["minimize", "maximize"]);
  const linear = chance(0.3) ? { c: times(n, () => int(-9, 9) / 10), constant: 1 } : undefined;
  return { sense, ratios, linear, constraints, lower, upper: times(n, () => 1) };
}

/** Each gives a problem whose variables are all integers, with finite bounds. */
export const STRUCTURES = {
  "binaries of any signs"(random) {
    const n = random.int(3, 9), ones = times(n, () => 1);
    return binaries(random, n, times(random.int(1, 6), () => anyRatio(random, ones, 0.9)));
  },
  "binaries in small ratios"(random) {
    const n = random.int(6, 10), ones = times(n, () => 1);
    return binaries(random, n, times(random.int(3, 10), () => anyRatio(random, ones, 0.3)));
  },
  "facility location, with weights up to 1e40"(random) {
    const { int, draw, pick } = random, n = int(4, 9), reach = pick([1, 4, 40]);
    const ratios = times(int(2, 12), () => {
      const demand = int(1, 99) / 10, d = times(n, () => 10 ** draw(-reach, reach));
      return { c: d.map((a) => demand * a), alpha: 0, d, gamma: 1 };
    });
    return { ...binaries(random, n, ratios), sense: pick(["maximize", "maximize", "minimize"]) };
  },
  "assortments"(random) {
    const { int, draw } = random, n = int(5, 10), prices = times(n, () => draw(1, 3));
    const ratios = times(int(2, 8), () => {
      const d = times(n, () => draw(0, 1));
      return { c: d.map((a, j) => a * prices[j]), alpha: 0, d, gamma: int(1, 5) };
    });
    return { ...binaries(random, n, ratios), sense: "maximize" };
  },
  "convex terms"({ int, chance, pick }) {
    const n = int(1, 4), upper = times(n, () => int(2, n < 3 ? 30 : 8));
    const ratios = times(int(1, 5), () => {
      const d = chance(0.7)
        ? axis(n, int(0, n - 1), pick([1, 0.3, -2]))
        : times(n, () => int(-1, 3) * pick([1, 1, 0.7]));
      const gamma = pick([0.25, 1]) + Math.ceil(-dot(d.map((a) => Math.min(a, 0)), upper)),
        k = pick([0, 0, 0.7, -3, 1 / 7]);
      return {
        c: d.map((a) => +(k * a).toPrecision(15) + 0),
        alpha: k * gamma + int(1, 99),
        d,
        gamma,
      };
    });
    const anchor = upper.map((high) => int(0, high));
    const constraints = times(int(0, 2), () => times(n, () => int(-1, 5)))
      .map((a) => ({ a, op: pick(["<=", "<=", ">=", "="]), b: dot(a, anchor) }));
    return {
      ratios,
      linear: { c: times(n, () => int(-9, 30) / 10) },
      constraints,
      lower: times(n, () => 0),
      upper,
    };
  },
  "choices that define a variable"(random) {
    const { int, pick } = random, groups = int(1, 2), size = int(2, 3), n = groups * (size + 1);
    const upper = times(n, (j) => j % (size + 1) === size ? 5 : 1);
    const constraints = [], ratios = [];
    for (let g = 0; g < groups; g++) {
      const own = (j) => Math.floor(j / (size + 1)) === g;
      constraints.push({
        a: times(n, (j) => +(own(j) && upper[j] === 1)),
        op: pick(["=", "<="]),
        b: 1,
      });
      constraints.push({
        a: times(n, (j) => !own(j) ? 0 : upper[j] > 1 ? -1 : int(0, 6)),
        op: "=",
        b: 0,
      });
      ratios.push(anyRatio(random, upper, 0.7, own));
    }
    constraints.push({ a: upper.map((high) => +(high > 1)), op: pick(["<=", ">="]), b: int(2, 6) });
    return {
      sense: pick(["minimize", "maximize"]),
      ratios,
      constraints,
      lower: times(n, () => 0),
      upper,
    };
  },
  "independent blocks"(random) {
    const { int, pick, chance } = random, blocks = int(2, 3), n = 2 * blocks + 1;
    const upper = times(n, () => int(0, 3)), ratios = [], constraints = [];
    for (let b = 0; b < blocks; b++) {
      const own = (j) => j >> 1 === b;
      ratios.push(anyRatio(random, upper, 1, own), anyRatio(random, upper, 1, own));
      if (chance(0.6)) {
        constraints.push({
          a: times(n, (j) => own(j) ? int(1, 4) : 0),
          op: pick(["<=", ">="]),
          b: int(1, 5),
        });
      }
    }
    const linear = chance(0.5) ? { c: times(n, () => int(-9, 9) / 10), constant: 3 } : undefined;
    return {
      sense: pick(["minimize", "maximize"]),
      ratios,
      linear,
      constraints,
      lower: times(n, () => 0),
      upper,
    };
  },
  "equalities with common divisors"(random) {
    const { int, pick } = random, n = int(2, 4), upper = times(n, () => int(2, 7));
    const a = times(n, () => pick([2, 4, 6, -4, 3, 9, 1]));
    const b = dot(a, upper.map((high) => int(0, high))) + pick([0, 0, 0, 1]);
    const ratios = times(int(1, 3), () => anyRatio(random, upper, 0.9));
    return { ratios, constraints: [{ a, op: "=", b }], lower: times(n, () => 0), upper };
  },
  "big M on switches"(random) {
    const { int, pick } = random, amounts = int(1, 3), n = amounts + int(1, 3);
    const upper = times(n, (j) => j < amounts ? int(2, 6) : 1), M = pick([50, 1e6, 1e9, 1e12]);
    const constraints = times(int(1, 4), () => {
      const a = times(n, (j) => j < amounts ? int(-6, 12) / 4 : 0),
        side = int(0, 1),
        sign = pick([1, -1]);
      a[int(amounts, n - 1)] = side ? M : -M;
      return {
        a: a.map((v) => sign * v + 0),
        op: sign > 0 ? "<=" : ">=",
        b: sign * (int(0, 16) / 4 + side * M) + 0,
      };
    });
    const ratios = times(int(1, 3), () => anyRatio(random, upper, 0.9));
    return {
      sense: pick(["minimize", "maximize"]),
      ratios,
      constraints,
      lower: times(n, () => 0),
      upper,
    };
  },
};

/** The problem, and all its feasible points. Every constraint here is exact in doubles. */
export function structuredProblem(structure, seed) {
  const made = STRUCTURES[structure](dice(seed));
  const problem = { ...made, integer: [...made.upper.keys()] };
  const meets = (x) => ({ a, op, b }) =>
    op === "=" ? dot(a, x) === b : op === "<=" ? dot(a, x) <= b : dot(a, x) >= b;
  const points = integerPoints({ low: problem.lower, high: problem.upper });
  return { problem, points: points.filter((x) => problem.constraints.every(meets(x))) };
}

/**
 * An integer problem in decimals, with constraints that a point meets exactly as they are typed, and
 * so only to rounding in doubles. Its feasible points are found in integers: hundredths and their squares.
 */
export function decimalProblem(seed) {
  const random = dice(seed), { int, pick, chance } = random, n = int(1, 4);
  const lower = times(n, () => pick([0, 0, 0, -2])),
    upper = lower.map((low) => low + int(1, n < 3 ? 12 : 5));
  const anchor = lower.map((low, j) => int(low, upper[j]));
  const typed = (units, places = 2) => Number(`${units}e-${places}`);
  const tests = [], constraints = [], ratioConstraints = [];
  const compares = (op, by) => op === "=" ? by === 0 : op === "<=" ? by <= 0 : by >= 0;
  for (let k = int(0, 2); k > 0; k--) {
    const a = times(n, () => int(-99, 199)),
      op = pick(["<=", ">=", "="]),
      M = pick([0, 0, 1e8, 1e11]);
    if (M && upper[0] - lower[0] <= 3) a[0] = M + pick([0, 0, 37]);
    const b = dot(a, anchor) + pick([0, 0, 0, 1]);
    constraints.push({ a: a.map((units) => typed(units)), op, b: typed(b) });
    tests.push((x) => compares(op, dot(a, x) - b));
  }
  for (let k = int(1, 2); k > 0; k--) {
    const value = int(1, 99),
      op = pick(["<=", ">=", "="]),
      near = pick([3, 20, 300]),
      sign = pick([1, 1, -1]);
    const d = times(n, () => pick([100, 100, int(1, 300)])), gamma = pick([100, 1]) - dot(d, lower);
    const c = d.map((units) => value * units + 100 * int(-near, near));
    const alpha = value * (dot(d, anchor) + gamma) - dot(c, anchor) + (chance(0.1) ? 1 : 0);
    ratioConstraints.push({
      c: c.map((units) => typed(sign * units, 4)),
      alpha: typed(sign * alpha, 4),
      d: d.map((units) => typed(sign * units)),
      gamma: typed(sign * gamma),
      op,
      value: typed(value),
    });
    tests.push((x) => compares(op, dot(c, x) + alpha - value * (dot(d, x) + gamma)));
  }
  const ratios = times(
    int(1, 3),
    () => anyRatio(random, upper.map((high, j) => high - lower[j]), 0.9),
  )
    .map(({ d, gamma, ...rest }) => ({ ...rest, d, gamma: gamma + Math.ceil(-dot(d, lower)) }));
  const problem = {
    sense: pick(["minimize", "maximize"]),
    ratios,
    constraints,
    ratioConstraints,
    lower,
    upper,
    integer: [...lower.keys()],
  };
  return {
    problem,
    points: integerPoints({ low: lower, high: upper }).filter((x) =>
      tests.every((test) => test(x))
    ),
  };
}
