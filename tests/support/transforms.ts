/** Changes to a dense problem that leave its optimum as it is. */
import { times } from "../../examples/families.ts";
import { dice, dot } from "./random_problems.ts";

export const countOf = ({ ratios, linear }) => (ratios?.[0] ?? linear).c.length;

/** Rewrites each affine form a·x + k as `change(a, k)`, which gives the new [a, k]. */
function mapForms(problem, change) {
  const ratio = (one) => {
    const [[c, alpha], [d, gamma]] = [change(one.c, one.alpha), change(one.d, one.gamma)];
    return { ...one, c, alpha, d, gamma };
  };
  const { ratios = [], linear, constraints = [], ratioConstraints = [] } = problem;
  const [c, constant] = linear ? change(linear.c, linear.constant ?? 0) : [];
  return {
    ...problem,
    ratios: ratios.map(ratio),
    linear: linear && { c, constant },
    constraints: constraints.map(({ a, op, b }) => {
      const [changed, k] = change(a, -b);
      return { a: changed, op, b: -k };
    }),
    ratioConstraints: ratioConstraints.map(ratio),
  };
}

function mapBox(problem, change) {
  const side = (bounds, standard) =>
    times(countOf(problem), (j) => {
      const bound = bounds ? bounds[j] : standard;
      return bound === null ? null : change(bound, j);
    });
  return { ...problem, lower: side(problem.lower, 0), upper: side(problem.upper, null) };
}

/** In terms of y, where x[j] = factors[j] · y[j]. */
export function rescaleVariables(problem, factors) {
  const scaled = mapForms(problem, (a, k) => [a.map((value, j) => value * factors[j]), k]);
  const { lower, upper } = mapBox(problem, (bound, j) => bound / factors[j]);
  const side = (own, other) => factors.map((factor, j) => factor > 0 ? own[j] : other[j]);
  return { ...scaled, lower: side(lower, upper), upper: side(upper, lower) };
}

/** In terms of y = x + offsets. */
export function shift(problem, offsets) {
  const moved = mapForms(problem, (a, k) => [a, k - dot(a, offsets)]);
  return mapBox(moved, (bound, j) => bound + offsets[j]);
}

/** Multiplies each row by `factor()`. */
export function rescaleRows(problem, factor) {
  const constraints = (problem.constraints ?? []).map(({ a, op, b }) => {
    const by = factor(), flipped = { "<=": ">=", ">=": "<=", "=": "=" }[op];
    return { a: a.map((value) => value * by), op: by > 0 ? op : flipped, b: b * by };
  });
  return { ...problem, constraints };
}

function rescaleRatio(ratio, above, below) {
  const [c, d] = [ratio.c.map((a) => a * above), ratio.d.map((a) => a * below)];
  return { ...ratio, c, alpha: ratio.alpha * above, d, gamma: ratio.gamma * below };
}

/** Multiplies both halves of each ratio, and of each ratio constraint, by `factor()`. */
export function rescaleHalves(problem, factor) {
  const each = (list = []) =>
    list.map((ratio) => {
      const by = factor();
      return rescaleRatio(ratio, by, by);
    });
  const { ratios, ratioConstraints } = problem;
  return { ...problem, ratios: each(ratios), ratioConstraints: each(ratioConstraints) };
}

/** Multiplies the objective, and so the optimum, by `factor`; a negative one turns the sense. */
export function rescaleObjective(problem, factor) {
  const { ratios = [], linear, sense = "minimize" } = problem;
  return {
    ...problem,
    sense: (sense === "minimize") === (factor > 0) ? "minimize" : "maximize",
    ratios: ratios.map((ratio) => rescaleRatio(ratio, factor, 1)),
    linear: linear &&
      { c: linear.c.map((a) => a * factor), constant: (linear.constant ?? 0) * factor },
  };
}

/** Shuffles the variables, the ratios and the rows. */
export function permute(problem, seed) {
  const { draw } = dice(seed);
  const shuffled = (list) =>
    list.map((item) => [draw(0, 1), item]).sort(([a], [b]) => a - b).map(([, item]) => item);
  const order = shuffled(times(countOf(problem), (j) => j));
  const reorder = (vector) => order.map((j) => vector[j]);
  const moved = mapBox(mapForms(problem, (a, k) => [reorder(a), k]), (bound) => bound);
  return {
    ...moved,
    ratios: shuffled(moved.ratios),
    constraints: shuffled(moved.constraints),
    lower: reorder(moved.lower),
    upper: reorder(moved.upper),
    integer: (problem.integer ?? []).map((j) => order.indexOf(j)),
  };
}
