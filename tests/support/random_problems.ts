/**
 * Seeded problems of every kind that the solver accepts, each with points to test a bound against.
 * All numbers are multiples of 1/64, so those points meet the rows exactly.
 */
import { times, uniform } from "../../examples/families.ts";

export const dot = (a, x) => a.reduce((sum, value, j) => sum + value * x[j], 0);

export function dice(seed) {
  const draw = uniform(seed);
  const int = (low, high) => Math.min(Math.floor(draw(low, high + 1)), high);
  return {
    draw,
    int,
    chance: (share) => draw(0, 1) < share,
    pick: (list) => list[int(0, list.length - 1)],
  };
}

/** How often each feature appears, by kind of problem. */
export const KINDS = {
  "plain": {},
  "mixed": { equality: 0.3, limit: 0.3, negative: 0.3, shared: 0.2, curve: 0.2, int: 0.3 },
  "equalities": { equality: 1 },
  "ratio constraints": { limit: 1 },
  "negative denominators": { negative: 0.7 },
  "proportional denominators": { shared: 0.7, negative: 0.2 },
  "convex curves": { curve: 0.9, equality: 0.3, sparse: 0.6 },
  "separable curves": { curve: 1, separable: 1, equality: 0.4 },
  "denominators that only rows keep from zero": { guarded: 0.7, negative: 0.2 },
  "free variables": { free: 0.7, equality: 0.2 },
  "no rows": { rowless: 1, int: 0.3, curve: 0.2 },
  "one-way rows": { packing: 1, int: 0.3 },
  "integers": { int: 1, equality: 0.2, limit: 0.2, negative: 0.2, guarded: 0.2, free: 0.2 },
  "binary choices": { int: 1, binary: 1, packing: 0.5, rowless: 0.3, guarded: 0.1 },
  "some integers": { int: 0.5, equality: 0.2, limit: 0.2 },
  "rows that may contradict": { astray: 0.6, equality: 0.3, int: 0.4 },
  "many mild ratios": { mild: 1, negative: 0.2, equality: 0.2, limit: 0.2, packing: 0.4 },
  "many mild ratios of integers": { mild: 1, int: 0.7, negative: 0.2, astray: 0.1, curve: 0.1 },
};

export const MILD_KINDS = Object.keys(KINDS).filter((kind) => KINDS[kind].mild);
/** Those with few ratios and no integers. */
export const CONTINUOUS_KINDS = Object.keys(KINDS)
  .filter((kind) => !KINDS[kind].int && !KINDS[kind].mild);

/**
 * A problem of n variables, p ratios (seven more if they are mild) and about m rows. `anchor` is
 * feasible unless rows go astray. `box` holds the region even where the problem's own bounds are missing.
 */
export function randomProblem({ kind, n, p, m, seed }) {
  const odds = KINDS[kind], { int, chance, pick } = dice(seed);
  const has = (feature) => chance(odds[feature] ?? 0);
  const integer = times(n, (j) => j).filter(() => has("int"));
  const low = times(n, () => odds.binary ? 0 : pick([0, 0, 0, 1, -1, -3]));
  const high = low.map((at) => at + (odds.binary ? 1 : int(1, 4)));
  const grain = (j) => integer.includes(j) ? 1 : 8;
  const anchor = low.map((at, j) => int(at * grain(j), high[j] * grain(j)) / grain(j));
  const vector = (least = -5) => times(n, () => chance(odds.sparse ?? 0.2) ? 0 : int(least, 5));
  const axis = (j, value) => times(n, (k) => k === j ? value : 0);
  const constraints = [];

  function denominator(mayGuard) {
    const d = odds.separable ? axis(int(0, n - 1), pick([-2, 1, 3])) : vector();
    const least = odds.mild ? n * pick([4, 8, 64, 2 ** 20]) : pick([1 / 64, 0.25, 1, 1, 4]);
    if (!(mayGuard && has("guarded"))) {
      return { d, gamma: least - dot(d, d.map((a, j) => a > 0 ? low[j] : high[j])) };
    }
    const b = dot(d, anchor) - int(0, 3);
    constraints.push({ a: d, op: ">=", b });
    return { d, gamma: least - b };
  }

  const sense = pick(["minimize", "maximize"]), ratios = [];
  for (let i = 0; i < (odds.mild ? p + 7 : p); i++) {
    const { d, gamma } = i > 0 && has("shared") ? pick(ratios) : denominator(true);
    const [k, K] = [int(-3, 3), int(1, 9) * (sense === "minimize" ? 1 : -1)];
    const numerator = has("curve")
      ? { c: d.map((a) => k * a + 0), alpha: k * gamma + K }
      : { c: vector(), alpha: int(-9, 9) };
    const factor = pick([1, 1, 3, 0.5]) * (has("negative") ? -1 : 1);
    ratios.push({ ...numerator, d: d.map((a) => factor * a + 0), gamma: factor * gamma + 0 });
  }

  const packing = has("packing");
  for (let k = has("rowless") ? m : 0; k < m; k++) {
    const a = vector(packing ? 0 : -5), op = packing ? "<=" : pick(["<=", ">="]);
    const slack = has("astray") ? -int(1, 8) / 2 : int(0, 6) / 2;
    constraints.push({ a, op, b: dot(a, anchor) + (op === "<=" ? slack : -slack) });
  }
  if (n > 1 && has("equality")) {
    const a = vector().with(n - 1, 1);
    constraints.push({ a, op: "=", b: dot(a, anchor) + (has("astray") ? 0.5 : 0) });
  }

  const problem = { sense, ratios, constraints, lower: [...low], upper: [...high], integer };
  if (chance(0.3)) problem.linear = { c: vector().map((a) => a / 4), constant: int(-2, 2) };
  if (has("limit")) {
    const { d, gamma } = denominator(false), sign = pick([1, 1, -1]), op = pick(["<=", ">="]);
    const limit = { c: vector(), alpha: 1, d: d.map((a) => sign * a + 0), gamma: sign * gamma + 0 };
    const at = 4 * (dot(limit.c, anchor) + 1) / (dot(limit.d, anchor) + limit.gamma);
    const value = (op === "<=" ? Math.ceil(at) : Math.floor(at)) / 4 + 0;
    problem.ratioConstraints = [{ ...limit, op, value }];
  }
  // A diamond bounds two free variables, though none of its rows does so alone.
  for (let j = 0; j + 1 < n; j += 2) {
    if (!has("free")) continue;
    const middle = low.map((at, k) => (at + high[k]) / 2);
    const radius = Math.abs(anchor[j] - middle[j]) + Math.abs(anchor[j + 1] - middle[j + 1]) + 0.5;
    for (const [s, t] of [[1, 1], [1, -1], [-1, 1], [-1, -1]]) {
      const a = axis(j, s).with(j + 1, t);
      constraints.push({ a, op: "<=", b: dot(a, middle) + radius });
    }
    for (const k of [j, j + 1]) {
      problem.lower[k] = problem.upper[k] = null;
      [low[k], high[k]] = [Math.floor(middle[k] - radius), Math.ceil(middle[k] + radius)];
    }
    for (const { d, gamma } of [...ratios, ...problem.ratioConstraints ?? []]) {
      const at = dot(d, anchor) + gamma;
      constraints.push({ a: d, op: at > 0 ? ">=" : "<=", b: at / 4 - gamma });
    }
  }
  return { problem, anchor, box: { low, high } };
}

/** The same point, with its last variable set so that it meets the problem's equality. */
export function ontoEquality({ constraints }, x) {
  const row = constraints.find(({ op }) => op === "=");
  return row ? x.with(-1, x.at(-1) + row.b - dot(row.a, x)) : x;
}

/** Every integer point of the box. */
export function integerPoints({ low, high }) {
  return low.reduce(
    (points, from, j) => points.flatMap((x) => times(high[j] - from + 1, (k) => [...x, from + k])),
    [[]],
  );
}

/** Corners and other points of the box, not all of them feasible. */
export function samplePoints({ problem, anchor, box: { low, high } }, count) {
  const { int, pick } = dice(count);
  const entry = (j) => {
    const grain = problem.integer.includes(j) ? 1 : 16;
    return pick([low[j], high[j], anchor[j], int(low[j] * grain, high[j] * grain) / grain]);
  };
  return [anchor, ...times(count, () => ontoEquality(problem, times(low.length, entry)))];
}
