/**
 * A quasiconvex minimax needs no branching. "Every term is at most λ" is linear in x, so one LP
 * either proves that it cannot hold or gives a better point. With each row divided by its latest
 * denominator, the steps converge superlinearly (Crouzeix, Ferland and Schaible).
 */
import { copyOf } from "../../arrays.ts";
import { LinkedLp } from "../../lp/linked_lp.ts";
import { isConstant, valueAt } from "../../model/affine.ts";
import { down, quotientRange, rangeOf, up } from "../../model/interval.ts";
import { ratiosBelow, termRange, termSlope } from "../../model/terms.ts";
import type { Task } from "../../task.ts";
import type { RelaxationContext } from "../relaxation.ts";

const MOST_STEPS = 50;

/** A bound on the whole region, with its points offered; −∞ if the problem is of another kind. */
export function* levelBound(
  { region, ratios, composite, incumbent, heuristics, env }: RelaxationContext,
): Task<number> {
  const worstOf = composite!.worstOf || 1,
    terms = ratios.slice(0, worstOf),
    rest = ratios.slice(worstOf);
  const isQuasiconvex = composite!.sums.length === 0 && region.integers.length === 0 &&
    terms.every(({ apply, weight = 1 }) => apply ? weight > 0 : weight !== 0) && rest.length <= 1 &&
    rest.every(({ numerator, denominator, apply }) =>
      !apply && isConstant(numerator) && isConstant(denominator)
    );
  if (!isQuasiconvex) return -Infinity;
  const offset = rest.reduce(
    (_, term) =>
      termRange(term, quotientRange(rangeOf(term.numerator, region), term.least, term.most)).low,
    0,
  );
  const floor = terms.some(({ apply }) => apply) ? offset : -Infinity;

  // The one extra is the largest excess θ. Each end of each term's range of r is a link.
  const firstN = 1 + region.rows.length;
  const ends = terms.flatMap(({ apply, weight = 1 }, i) =>
    (apply ? [1, -1] : [Math.sign(weight)]).map((sign) => ({ i, sign }))
  );
  const affines = terms.flatMap(({ numerator, denominator }) => [numerator, denominator]);
  const linked = new LinkedLp(region, env, {
    extras: 1,
    affines,
    links: ends.map(({ i }) => [0, firstN + 2 * i + 1, firstN + 2 * i]),
  });
  const { lp, range } = linked;
  affines.forEach((affine, f) => {
    const { low, high } = rangeOf(affine, region);
    linked.setRange(firstN + f, low, high, false);
  });
  const sizeOf = (v: number): number => Math.max(-range.lower[v], range.upper[v]);
  lp.cost[0] = 1;

  let x: Float64Array = region.lower.map((low, j) => (low + region.upper[j]) / 2);
  let level = 0;
  for (let step = 0; step < MOST_STEPS; step++) {
    const { value } = incumbent;
    if (floor >= incumbent.threshold) return floor;
    if (value < Infinity) {
      level = Math.max(value - 0.9 * (value - incumbent.threshold) - offset, floor - offset);
    }
    const rows = ends.map(({ i, sign }) => {
      const term = terms[i], r = ratiosBelow(term, level)[sign > 0 ? "high" : "low"];
      const height = Math.max(valueAt(term.denominator, x), term.least, 1e-9 * term.most);
      const scale = height / (Math.abs(termSlope(term, r)) || Math.abs(term.weight ?? 1));
      return {
        sign,
        r,
        scale,
        reach: up((sizeOf(firstN + 2 * i) + Math.abs(r) * sizeOf(firstN + 2 * i + 1)) / scale),
      };
    });
    const reach = rows.reduce((most, row) => Math.max(most, 2 * row.reach), 0);
    linked.setRange(0, -reach, reach, true);
    // θ matters near zero, on the scale of the level.
    lp.unit[0] = Math.min(Math.abs(level) || reach, reach);
    lp.magnitude[0] = Math.abs(level);
    rows.forEach(({ sign, r, scale }, k) =>
      linked.setLink(k, [scale, sign * r, -sign], 0, Infinity)
    );
    const excess = yield* lp.solve();
    if (excess === Infinity) return Infinity;
    if (lp.claim !== "optimal") break;
    yield* heuristics.offer(x = copyOf(lp.x));
    if (excess > 0 && down(level + offset) >= incumbent.threshold) return down(level + offset);
    if (!(incumbent.value < value)) break;
  }
  return floor;
}
