/** Seeded problems up to the handler's default caps, in the shapes that take the most memory. */
import { generated, times, uniform } from "../../examples/families.ts";
import { sparseProblem } from "./sparse_problems.ts";

const sparse = (indices, value) => ({ indices, values: indices.map(value) });
const all = (n) => times(n, (j) => j);
/** One digit, so that a body holds as many coefficients as it can. */
const digit = (draw) => () => Math.floor(draw(1, 9.99));

function some(count, n, draw) {
  const chosen = new Set();
  while (chosen.size < count) chosen.add(Math.floor(draw(0, n - 0.01)));
  return [...chosen].sort((a, b) => a - b);
}

/** p ratios and m constraints in n variables, with this many entries in each of their vectors. */
function random(p, m, n, perRatio = n, perRow = n) {
  const draw = uniform(p + m + n), value = digit(draw);
  const vector = (count) => count === n ? times(n, value) : sparse(some(count, n, draw), value);
  return {
    variables: n,
    ratios: times(p, () => {
      const d = vector(perRatio), c = d.indices ? sparse(d.indices, value) : vector(n);
      return { c, alpha: 3 * value(), d, gamma: value() };
    }),
    // The centre of the box is feasible.
    constraints: times(m, (k) => {
      const a = vector(perRow), total = (Array.isArray(a) ? a : a.values).reduce((s, v) => s + v);
      return { a, op: k % 2 ? ">=" : "<=", b: Math.round(total * (k % 2 ? 0.3 : 0.7)) };
    }),
    upper: 1,
  };
}

/** Only the constraints that hold the variables up, so that the region reaches far. */
const far = (problem) => ({
  ...problem,
  constraints: problem.constraints.filter(({ op }) => op === ">="),
  upper: 1e9,
});

const integer = (problem, upper = 1) => ({ ...problem, upper, integer: all(problem.variables) });

/** Each name is kind-ratios-constraints-variables, but for the sparse regions' kind-ratios-size. */
export const LARGE = {
  "dense-3-10-20": () => random(3, 10, 20),
  "dense-3-100-1000": () => generated("wide-3-100-1000-1"),
  "dense-8-100-1000": () => generated("wide-8-100-1000-1"),
  "dense-8-40-5000": () => generated("wide-8-40-5000-1"),
  "dense-8-40-5000-boxed": () => ({ ...generated("wide-8-40-5000-1"), upper: 100 }),
  "dense-60-60-90": () => generated("wide-60-60-90-1"),
  "dense-5-60-3000": () => random(5, 60, 3000),
  "dense-5-2000-150": () => random(5, 2000, 150),
  "dense-150-20-200": () => random(150, 20, 200),
  "dense-5-190-5000": () => random(5, 190, 5000),
  "dense-5-4900-180": () => random(5, 4900, 180),
  "dense-5-450-450": () => random(5, 450, 450),
  "dense-5-950-950": () => random(5, 950, 950),
  "dense-2-380-380-far": () => far(random(2, 760, 380)),
  "dense-90-10-5000": () => random(90, 10, 5000),
  "dense-300-50-300": () => random(300, 50, 300),
  "dense-1000-10-10": () => generated("bowl-1000-10-10-1"),
  "dense-5000-10-80": () => random(5000, 10, 80),
  "thin-5-390-5000": () => random(5, 390, 5000, 5000, 250),
  "thin-5-5000-390": () => random(5, 5000, 390, 390, 20),
  "thin-5-700-700": () => random(5, 700, 700, 700, 40),
  "thin-5-2000-2000": () => random(5, 2000, 2000, 2000, 200),
  "chain-6-3000": () => sparseProblem("chain", 3000, 6, 1),
  "chain-6-5000": () => sparseProblem("chain", 5000, 6, 1),
  "capacity-2-4990": () => sparseProblem("capacity", 4990, 2, 1),
  "chain-20-5000": () => sparseProblem("chain", 5000, 20, 1),
  "transport-4-70": () => sparseProblem("transport", 70, 4, 1),
  "sparse-5-5000-5000": () => random(5, 5000, 5000, 5000, 30),
  "sparse-12-2000-2000": () => random(12, 2000, 2000, 2000, 20),
  "sparse-1000-1000-1000": () => random(1000, 1000, 1000, 3, 3),
  "sparse-5000-5000-5000": () => random(5000, 5000, 5000, 3, 3),
  "blocks-2000-0-5000": () => random(2000, 0, 5000, 2),
  "binary-100-1-200": () => integer(random(100, 1, 200)),
  "binary-1000-2-200": () => integer(random(1000, 2, 200)),
  "binary-5-70-3000": () => integer(random(5, 70, 3000)),
  "binary-2000-2-200": () => integer(random(2000, 2, 200)),
  "binary-140-2-100": () => integer(random(140, 2, 100, 12)),
  "binary-5000-10-5000": () => integer(random(5000, 10, 5000, 6)),
  "binary-5-390-5000": () => integer(random(5, 390, 5000, 5000, 20)),
  "integer-5-5000-5000": () => integer(random(5, 5000, 5000, 5000, 4), 5),
};
