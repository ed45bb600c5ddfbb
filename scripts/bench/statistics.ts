/** Averages that keep track of time-outs. */
import { finished } from "../../lib/lab/agreement.ts";
import { geometricMean } from "../../lib/lab/measures.ts";
import type { Outcome } from "./outcome.ts";

/** A quotient of times. A time-out above the line makes it `atLeast`; one below, `atMost`. */
export interface Factor {
  value: number;
  atLeast: boolean;
  atMost: boolean;
}

export function median(values: readonly number[]): number {
  const sorted = values.toSorted((a, b) => a - b);
  return (sorted[(sorted.length - 1) >> 1] + sorted[sorted.length >> 1]) / 2;
}

/** How many times longer `other` took than `base`; undefined if either has no time. */
export function factorOf(other: Outcome | undefined, base: Outcome): Factor | undefined {
  if (!other || other.seconds === null || base.seconds === null) return undefined;
  return {
    value: other.seconds / base.seconds,
    atLeast: !finished(other),
    atMost: !finished(base),
  };
}

/** The geometric mean of the factors that exist, which is a bound if any of them is. */
export function meanFactor(factors: readonly (Factor | undefined)[]): Factor | undefined {
  const known = factors.filter((factor) => factor !== undefined);
  if (known.length === 0) return undefined;
  return {
    value: geometricMean(known.map(({ value }) => value)),
    atLeast: known.some(({ atLeast }) => atLeast),
    atMost: known.some(({ atMost }) => atMost),
  };
}
