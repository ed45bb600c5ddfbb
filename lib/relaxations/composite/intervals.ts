/** What intervals say about a composite problem's lifted box. */
import { down, quotientRange, rangeOf } from "../../model/interval.ts";
import type { Region } from "../../model/region.ts";
import { capsWithin, ratiosBelow, termRange } from "../../model/terms.ts";
import type { Quotient } from "../../presolve/presolved.ts";
import type { Task, WorkCounter } from "../../task.ts";
import { LiftedBox } from "../envelope/lifted_box.ts";
import { type Layout, ratioRangeIn } from "./layout.ts";

/** The region's box, with each denominator's and each ratio's range. */
export function rootOf({ terms }: Layout, region: Region): LiftedBox {
  const root = new LiftedBox(region.n, terms.length), { lower, upper, firstD, firstR } = root;
  lower.set(region.lower);
  upper.set(region.upper);
  terms.forEach(({ numerator, least, most, range }, i) => {
    const { low, high } = range ?? quotientRange(rangeOf(numerator, region), least, most);
    [lower[firstD + i], upper[firstD + i], lower[firstR + i], upper[firstR + i]] = [
      least,
      most,
      low,
      high,
    ];
  });
  return root;
}

/** Tightens each D and r from the variables' box; false if nothing is left. */
export function* fromVariables(
  { terms }: Layout,
  box: LiftedBox,
  counter: WorkCounter,
): Task<boolean> {
  const { lower, upper, firstD, firstR } = box;
  for (const [i, { numerator, denominator, clipped, range }] of terms.entries()) {
    const height = rangeOf(denominator, box), D = firstD + i;
    box.raise(D, height.low);
    box.cap(D, height.high);
    if (!(upper[D] > 0 && lower[D] <= upper[D])) return false;
    const { low, high } = quotientRange(rangeOf(numerator, box), lower[D], upper[D]);
    box.raise(firstR + i, clipped === "high" ? Math.min(low, range!.high) : low);
    box.cap(firstR + i, clipped === "low" ? Math.max(high, range!.low) : high);
    if (counter.spend(12 * denominator.values.length + 100)) yield;
  }
  return !box.isEmpty();
}

/** The least that each of these terms, from place `first` on, can be. */
function leastsOf(terms: readonly Quotient[], first: number, box: LiftedBox): number[] {
  return terms.map((term, k) => termRange(term, ratioRangeIn(box, first + k)).low);
}

/** The least of the objective's parts: its largest term if it takes that, and each other. */
function partsOf({ terms, inObjective, worstOf }: Layout, box: LiftedBox): number[] {
  const leasts = leastsOf(terms.slice(0, inObjective), 0, box);
  return worstOf === 0
    ? leasts
    : [leasts.splice(0, worstOf).reduce((a, b) => Math.max(a, b)), ...leasts];
}

/** A bound from the ratios' ranges alone. */
export function floorOf(layout: Layout, box: LiftedBox): number {
  return partsOf(layout, box).reduce((sum, least) => down(sum + least), 0);
}

/** Tightens each r by the sum constraints, and by the objective being at most `cutoff`; false if nothing is left. */
export function fromSums(layout: Layout, box: LiftedBox, cutoff: number): boolean {
  const limit = (term: Quotient, i: number, cap: number): void => {
    const { low, high } = ratiosBelow(term, cap);
    box.raise(box.firstR + i, low);
    box.cap(box.firstR + i, high);
  };
  for (const { first, terms, cap } of layout.sides) {
    const leasts = leastsOf(terms, first, box), caps = capsWithin(leasts, cap);
    if (terms.length === 0 ? cap < 0 : caps[0] < leasts[0]) return false;
    caps.forEach((own, k) => limit(terms[k], first + k, own));
  }
  const { terms, inObjective, worstOf } = layout;
  const caps = cutoff < Infinity ? capsWithin(partsOf(layout, box), cutoff) : [];
  for (let i = 0; i < inObjective && caps.length > 0; i++) {
    limit(terms[i], i, caps[worstOf === 0 ? i : Math.max(i - worstOf + 1, 0)]);
  }
  return !box.isEmpty();
}
