/** Ratios whose denominators are proportional become one. The sum is rounded down, never up. */
import { type Affine, coefficient } from "../model/affine.ts";
import { type Box, down, EPSILON, rangeOf } from "../model/interval.ts";
import type { Region } from "../model/region.ts";
import { productError, sumError } from "../model/sum.ts";
import type { Task, WorkCounter } from "../task.ts";
import type { Quotient } from "./presolved.ts";

/** Coefficients count as proportional to within this share: what typing them in decimals costs. */
const TYPING = 4 * EPSILON;
/** A merge may cost at most this share of a ratio's typical value. */
const MOST_LOSS = 1e-8;

/** A ratio whose denominator is its group's divided by `factor`, to within the share `doubt`. */
interface Member {
  readonly ratio: Quotient;
  readonly factor: number;
  readonly doubt: number;
}

export function* merge(
  ratios: readonly Quotient[],
  region: Region,
  counter: WorkCounter,
): Task<Quotient[]> {
  const groups: Member[][] = [];
  const byShape = new Map<number, Member[]>();
  for (const ratio of ratios) {
    const key = shapeOf(ratio.denominator, region.unit);
    const group = byShape.get(key);
    const member = group && membership(ratio, group[0].ratio, region);
    if (member) group.push(member);
    else groups.push([{ ratio, factor: 1, doubt: 0 }]);
    if (!group) byShape.set(key, groups.at(-1)!);
    if (counter.spend(8 * ratio.denominator.values.length + 300)) yield;
  }
  const merged: Quotient[] = [];
  for (const group of groups) {
    const { ratio } = group[0];
    merged.push(
      group.length > 1 ? { ...ratio, numerator: yield* sum(group, region, counter) } : ratio,
    );
    if (counter.spend(20)) yield;
  }
  return merged;
}

/** A number that is the same for an affine function and its positive multiples, and seldom for another. */
function shapeOf({ indices, values, constant }: Affine, unit: Float64Array): number {
  let mixed = constant, size = Math.abs(constant);
  for (let k = 0; k < values.length; k++) {
    const term = values[k] * unit[indices[k]];
    mixed += term * (((indices[k] + 1) * 0.6180339887) % 1);
    size += Math.abs(term);
  }
  return Math.round(mixed / size * 1e9) | 0;
}

function membership(ratio: Quotient, first: Quotient, { lower, upper }: Box): Member | undefined {
  const [own, theirs] = [ratio.denominator, first.denominator];
  const lead = own.values.findIndex((value) => value !== 0);
  const factor = lead < 0
    ? theirs.constant / own.constant
    : coefficient(theirs, own.indices[lead]) / own.values[lead];
  let exact = true;
  const matches = (a: number, b: number): boolean => {
    exact &&= factor * a === b && productError(factor, a, b) === 0;
    return Math.abs(factor * a - b) <= TYPING * Math.abs(b);
  };
  const proportional = factor > 0 && matches(own.constant, theirs.constant) &&
    own.values.every((a, k) => matches(a, coefficient(theirs, own.indices[k]))) &&
    theirs.values.every((b, k) => b === 0 || coefficient(own, theirs.indices[k]) !== 0);
  if (!proportional) return undefined;
  if (exact) return { ratio, factor, doubt: 0 };

  // The terms' magnitudes add up to the denominator plus twice its negative terms.
  const negative = own.values.reduce(
    (sum, a, k) => sum + Math.max(0, -a * lower[own.indices[k]], -a * upper[own.indices[k]]),
    Math.max(0, -own.constant),
  );
  const doubt = 2 * TYPING * (1 + 2 * negative / ratio.least);
  const affordable = negative === 0 || doubt * ratio.most / ratio.least <= MOST_LOSS;
  return affordable ? { ratio, factor, doubt } : undefined;
}

/** The sum of the numerators over the group's denominator, lowered by all that is in doubt. */
function* sum(group: Member[], box: Box, counter: WorkCounter): Task<Affine> {
  const constant = { value: 0, error: 0 };
  const entries = new Map<number, typeof constant>();
  for (const { ratio: { numerator }, factor, doubt } of group) {
    // Without cancellation in the denominator, each term bears its own share of the doubt.
    const termDoubt = doubt <= 2 * TYPING ? doubt : 0;
    const add = (entry: typeof constant, a: number): void => {
      const term = factor * a, total = entry.value + term;
      entry.error += termDoubt * Math.abs(term) + Math.abs(productError(factor, a, term)) +
        Math.abs(sumError(entry.value, term, total));
      entry.value = total;
    };
    add(constant, numerator.constant);
    numerator.indices.forEach((j, k) => {
      if (!entries.has(j)) entries.set(j, { value: 0, error: 0 });
      add(entries.get(j)!, numerator.values[k]);
    });
    if (doubt > termDoubt) {
      const { low, high } = rangeOf(numerator, box);
      constant.error += doubt * factor * Math.max(-low, high);
    }
    if (counter.spend(60 * numerator.values.length + 100)) yield;
  }

  const indices = Int32Array.from(entries.keys()).sort();
  const lowered = (value: number, error: number): number =>
    error > 0 ? down(value - 2 * error) : value;
  const values = Float64Array.from(indices, (j) => {
    const { value, error } = entries.get(j)!;
    if (box.lower[j] >= 0) return lowered(value, error);
    if (box.upper[j] <= 0) return -lowered(-value, error);
    constant.error += error * Math.max(-box.lower[j], box.upper[j]);
    return value;
  });
  return { indices, values, constant: lowered(constant.value, constant.error) };
}
