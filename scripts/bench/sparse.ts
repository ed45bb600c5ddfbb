/** Seeded problems with many sparse constraints. */
import type { Constraint, Problem, Ratio } from "../../mod.ts";
import { times, uniform } from "../../lib/lab/mod.ts";

function row(indices: number[], op: Constraint["op"], b: number): Constraint {
  return { a: { indices, values: indices.map(() => 1) }, op, b };
}

/** The problem named `kind-ratios-size-seed`, such as `transport-2-250-1`. */
export function sparse(name: string): Problem {
  const [kind, ...sizes] = name.split("-");
  const [p, k, seed] = sizes.map(Number);
  const draw = uniform(seed * 7919 + p * 31 + k);
  const ratios = (n: number): Ratio[] =>
    times(p, () => ({
      c: times(n, () => draw(1, 10)),
      alpha: draw(1, 10),
      d: times(n, () => draw(1, 10)),
      gamma: draw(1, 10),
    }));

  switch (kind) {
    case "transport": // k sources, k sinks
      return {
        ratios: ratios(k * k),
        constraints: [
          ...times(k, (s) => row(times(k, (t) => s * k + t), "<=", draw(20, 40))),
          ...times(k, (t) => row(times(k, (s) => s * k + t), ">=", draw(10, 30))),
        ],
      };
    case "chain": // each two neighbours cover a demand
      return {
        ratios: ratios(k),
        constraints: times(k - 1, (j) => row([j, j + 1], ">=", draw(1, 3))),
        upper: 5,
      };
    case "supply": { // two plants' cost for each unit served over k hours; p = 1
      const hours = times(k, (t) => t + 2);
      return {
        variables: k + 2,
        ratios: [{
          c: { indices: [0, 1], values: [500, 1500] },
          alpha: 1000,
          d: { indices: hours, values: hours.map(() => 100 / k) },
          gamma: 0,
        }],
        constraints: [
          ...hours.map((t): Constraint => ({
            a: { indices: [0, 1, t], values: [draw(0, 1), draw(0, 1), -1] },
            op: ">=",
            b: 0,
          })),
          row(hours, ">=", k / 100),
        ],
        upper: [5, 5, ...hours.map(() => 1)],
      };
    }
    default:
      throw new RangeError(`"${kind}" is not transport, chain or supply.`);
  }
}
