/** Seeded problems with many sparse constraints. */
import { times, uniform } from "../../examples/families.ts";

const row = (indices, op, b, value = () => 1) => ({
  a: { indices, values: indices.map((_, k) => value(k)) },
  op,
  b,
});

/** The rows and then the columns of a square table of variables. */
const lines = (k) => [
  times(k, (s) => times(k, (t) => s * k + t)),
  times(k, (t) => times(k, (s) => s * k + t)),
];

/** Each gives a region of size k. */
export const REGIONS = {
  transport: (k, draw) => ({
    variables: k * k,
    constraints: [
      ...lines(k)[0].map((routes) => row(routes, "<=", draw(25, 40))),
      ...lines(k)[1].map((routes) => row(routes, ">=", draw(10, 25))),
    ],
  }),
  // Every vertex is degenerate, and one row depends on the others.
  assignment: (k) => ({
    variables: k * k,
    constraints: lines(k).flat().map((pairs) => row(pairs, "=", 1)),
  }),
  chain: (k, draw) => ({
    variables: k,
    upper: 5,
    constraints: times(k - 1, (j) => row([j, j + 1], ">=", draw(1, 3))),
  }),
  budget: (k, draw) => {
    const chain = REGIONS.chain(k, draw);
    chain.constraints.push(row(times(k, (j) => j), "<=", 1.4 * k, () => draw(0.5, 1.5)));
    return chain;
  },
  covering: (k, draw) => {
    const covers = times(k, (f) => new Set([f]));
    for (let j = 0; j < 9 * k; j++) covers[Math.floor(draw(0, k - 0.01))].add(Math.floor(j / 3));
    return {
      variables: 3 * k,
      upper: 10,
      constraints: covers.map((set) =>
        row([...set].sort((a, b) => a - b), ">=", draw(1, 2), () => draw(0.2, 1))
      ),
    };
  },
  // Three goods share a plant, and are made or taken from stock in each of k periods.
  stock: (k, draw) => ({
    variables: 6 * k,
    upper: 20,
    constraints: times(k, (t) => {
      const made = times(3, (good) => 6 * t + 2 * good);
      const balance = (j) => t > 0 ? [j - 5, j, j + 1] : [j, j + 1];
      return [
        ...made.map((j) => row(balance(j), "=", draw(1, 4), (s) => balance(j)[s] > j ? -1 : 1)),
        row(made, "<=", 17, () => draw(0.8, 1.4)),
      ];
    }).flat(),
  }),
  // Two capacities limit what is served in each of k hours.
  capacity: (k, draw) => ({
    variables: k + 2,
    upper: [5, 5, ...times(k, () => 1)],
    constraints: [
      ...times(k, (t) => row([0, 1, t + 2], ">=", 0, (s) => s < 2 ? draw(0, 1) : -1)),
      row(times(k, (t) => t + 2), ">=", k / 3),
    ],
  }),
};

export function sparseProblem(kind, size, ratios, seed) {
  const draw = uniform(seed), region = REGIONS[kind](size, draw);
  const vector = () => times(region.variables, () => draw(1, 10));
  return {
    ...region,
    ratios: times(ratios, () => ({ c: vector(), alpha: draw(1, 10), d: vector(), gamma: 5 })),
  };
}
