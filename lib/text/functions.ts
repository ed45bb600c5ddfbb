/** Absolute values, powers, max and min, as terms of a sum. Operations reuse their operands. */
import { misplaced, notOneRatio, POWER } from "./refusals.ts";
import {
  type Affine,
  constantSum,
  type Extremum,
  isConstant,
  type Quotient,
  quotientSum,
  type Sum,
  vectorOf,
} from "./sum.ts";

/** Where an operation is written, and how to blame that place. */
export interface Site {
  start: number;
  error(fault: string): Error;
}

/** The result of scaling a number that `wasZero` or not, unless a double cannot hold it. */
export function held(result: number, wasZero: boolean, site: Site): number {
  if (Number.isFinite(result) && (result !== 0 || wasZero)) return result;
  throw site.error("the result is too large or too small to hold. Rescale it.");
}

export function absolute(sum: Sum, site: Site): Sum {
  const term = oneTerm(sum, "abs", site);
  const { apply = "abs", weight = 1 } = term;
  return quotientSum({ ...term, apply, weight: Math.abs(weight) });
}

export function power(base: Sum, exponent: number, site: Site): Sum {
  if (isConstant(base)) {
    const result = base.constant ** exponent;
    if (Number.isNaN(result)) throw site.error("this power is not a real number.");
    return constantSum(held(result, base.constant === 0, site));
  }
  if (exponent === 1) {
    for (const term of base.ratios) term.weight ??= 1;
    return base;
  }
  if (exponent !== 2) throw site.error(POWER);
  const term = oneTerm(base, "a square", site);
  if (term.apply === "square") throw site.error(POWER);
  const { weight = 1 } = term;
  return quotientSum({ ...term, apply: "square", weight: product(weight, weight, site) });
}

/** The largest or smallest of the operands, each of which has its own site. */
export function extremum(kind: Extremum["kind"], operands: [Sum, Site][], start: number): Sum {
  const terms = operands.flatMap(([sum, site]) => {
    const [inner, second] = sum.extrema ?? [];
    const isAlone = !second && !sum.hasLinear && sum.ratios.length === 0;
    return inner?.kind === kind && isAlone ? inner.terms : [oneTerm(sum, `${kind}()`, site)];
  });
  return { ...constantSum(0), hasLinear: false, extrema: [{ kind, terms, start }] };
}

/** A sum as a single term: a linear one is a ratio over 1, and N / D + k is (N + k D) / D. */
function oneTerm(sum: Sum, outer: string, site: Site): Quotient {
  const { ratios: [term, second], extrema, constant } = sum;
  if (extrema) throw site.error(misplaced(extrema[0].kind, `inside ${outer}`));
  if (!term) return { numerator: sum, denominator: constantSum(1), start: site.start };
  if (second) throw site.error(notOneRatio(outer, "a sum of ratios"));
  const what = { abs: "an abs", square: "a square", ratio: "a ratio" }[term.apply ?? "ratio"];
  if (vectorOf(sum).indices.length > 0) {
    throw site.error(notOneRatio(outer, `${what} plus a variable`));
  }
  if (constant === 0) return term;
  if (term.apply) throw site.error(notOneRatio(outer, `${what} plus a number`));
  const { denominator, weight = 1, start } = term;
  const [own, added] = [times(term.numerator, weight, site), times(denominator, constant, site)];
  const numerator = {
    indices: own.indices.concat(added.indices),
    values: own.values.concat(added.values),
    constant: own.constant + added.constant,
  };
  return { numerator, denominator, start };
}

function times({ indices, values, constant }: Affine, factor: number, site: Site): Affine {
  const scale = (value: number): number => product(value, factor, site);
  return { indices, values: values.map(scale), constant: scale(constant) };
}

function product(a: number, b: number, site: Site): number {
  return held(a * b, a === 0 || b === 0, site);
}
