/** Large problems with a minimax, applied terms or a sum constraint, each made from one of `LARGE`. */
import { LARGE } from "../support/large_problems.ts";

const minimax = (problem) => ({ ...problem, sense: "minimax" });

/** With a linear term, a minimax needs a search. */
const tilted = (problem) => ({
  ...minimax(problem),
  linear: { c: { indices: [0, 1], values: [0.1, -0.1] } },
});

/** Each ratio's distance from 1. */
const applied = (apply) => (problem) => ({
  ...problem,
  ratios: problem.ratios.map(({ c, alpha, d, gamma }) => {
    const less = (values, others) => values.map((value, j) => value - others[j]);
    const error = c.indices ? { ...c, values: less(c.values, d.values) } : less(c, d);
    return { c: error, alpha: alpha - gamma, d, gamma, apply };
  }),
});

/** All but two of the ratios move into a constraint on their mean. */
function limited({ ratios: [first, second, ...ratios], ...problem }) {
  const sumConstraints = [{ ratios, op: "<=", value: 1.1 * ratios.length }];
  return { ...problem, ratios: [first, second], sumConstraints };
}

const SHAPES = ["dense-150-20-200", "dense-5000-10-80", "dense-1000-10-10", "chain-6-3000"];
const KINDS = { minimax, tilted, abs: applied("abs"), square: applied("square"), sum: limited };

export const FORMS = Object.fromEntries(
  Object.entries(KINDS).flatMap(([kind, change]) =>
    SHAPES.map((shape) => [`${kind}-${shape}`, () => change(LARGE[shape]())])
  ),
);
