/** A term as a function of its ratio r: weight · r, weight · |r| or weight · r². */
import { down, EPSILON, type Range, up } from "./interval.ts";
import type { RatioTerm, SumRow } from "./model.ts";
import { Sum } from "./sum.ts";

type Outer = Pick<RatioTerm, "apply" | "weight">;

/** The term's value where its ratio is r. */
export function termAt(
  { apply, weight = 1 }: Outer,
  r: number,
): number {
  return weight * (apply === undefined ? r : apply === "abs" ? Math.abs(r) : r * r);
}

/** Its slope there. */
export function termSlope(
  { apply, weight = 1 }: Outer,
  r: number,
): number {
  return weight * (apply === undefined ? 1 : apply === "abs" ? Math.sign(r) : 2 * r);
}

/** Encloses the term's values for r in a range, which may be endless. */
export function termRange({ apply, weight = 1 }: Outer, { low, high }: Range): Range {
  if (apply) [low, high] = [Math.max(low, -high, 0), Math.max(-low, high)];
  if (apply === "square") [low, high] = [down(low * low), up(high * high)];
  if (weight === 1) return { low, high };
  if (weight === 0) return { low: 0, high: 0 };
  return {
    low: down(weight * (weight > 0 ? low : high)),
    high: up(weight * (weight > 0 ? high : low)),
  };
}

/** Encloses the r at which the term is at most `cap`. Its ends cross if there is none. */
export function ratiosBelow({ apply, weight = 1 }: Outer, cap: number): Range {
  const all = { low: -Infinity, high: Infinity }, limit = cap / weight;
  if (weight === 0 || Number.isNaN(limit)) return all;
  if (!apply) return weight > 0 ? { ...all, high: up(limit) } : { ...all, low: down(limit) };
  if (weight < 0) return all;
  const reach = apply === "abs" || limit < 0 ? up(limit) : up(Math.sqrt(limit));
  return { low: -reach, high: reach };
}

/** The same term with the opposite sign. */
export function negated<Term extends Outer>(term: Term): Term {
  return { ...term, weight: -(term.weight ?? 1) };
}

/** For a sum that is at most `cap`, the most that each term can be while the others are at their least. */
export function capsWithin(leasts: readonly number[], cap: number): number[] {
  const finite = new Sum(), endless = leasts.filter((least) => least === -Infinity).length;
  for (const least of leasts) if (least > -Infinity) finite.add(least);
  const room = cap - finite.total + 4 * EPSILON * (Math.abs(cap) + finite.size);
  return leasts.map((least) =>
    least > -Infinity ? (endless > 0 ? Infinity : room + least) : endless > 1 ? Infinity : room
  );
}

/** The constraint as one or two sums that are at most a cap. */
export function sidesOf<Term extends Outer>(
  terms: readonly Term[],
  { op, value }: Pick<SumRow, "op" | "value">,
): { terms: readonly Term[]; cap: number }[] {
  const spare = EPSILON * Math.abs(value);
  return [
    ...op === ">=" ? [] : [{ terms, cap: value + spare }],
    ...op === "<=" ? [] : [{ terms: terms.map(negated), cap: spare - value }],
  ];
}
