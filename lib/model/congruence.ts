/** What divisibility says about an equality of integer terms. No LP sees that 2x + 4y + 3z = 7 needs z odd. */
import type { Box } from "./interval.ts";
import type { Row } from "./model.ts";

function gcd(a: number, b: number): number {
  for ([a, b] = [Math.abs(a), Math.abs(b)]; b > 0;) [a, b] = [b, a % b];
  return a;
}

/** An end of a range moves in by up to this many steps in search of a value that fits. */
const MOST_STEPS = 64;

/**
 * Moves each variable's ends inward to values at which the other free variables can make up the rest:
 * that must be a multiple of their coefficients' greatest common divisor. False if there is none.
 */
export function propagateCongruence(
  { affine: { indices, values, constant }, op, sizes }: Row,
  { lower, upper }: Box,
  isInteger: Uint8Array,
): boolean {
  if (op !== "=" || sizes || !Number.isInteger(constant)) return true;
  const free: number[] = [];
  let rest = constant, size = Math.abs(constant);
  for (let k = 0; k < values.length; k++) {
    const j = indices[k];
    if (values[k] === 0) continue;
    if (!isInteger[j] || !Number.isInteger(values[k])) return true;
    size += Math.abs(values[k]) * Math.max(-lower[j], upper[j]);
    if (lower[j] < upper[j]) free.push(k);
    else rest += values[k] * lower[j];
  }
  if (!(size < Number.MAX_SAFE_INTEGER)) return true;

  const after = new Array<number>(free.length + 1).fill(0);
  for (let s = free.length - 1; s >= 0; s--) {
    after[s] = after[s + 1] === 1 ? 1 : gcd(after[s + 1], values[free[s]]);
  }
  if (after[0] > 0 && rest % after[0] !== 0) return false;
  for (
    let s = 0, before = 0;
    s < free.length && before !== 1;
    before = gcd(before, values[free[s++]])
  ) {
    const a = values[free[s]], j = indices[free[s]], divisor = gcd(before, after[s + 1]);
    if (divisor <= 1) continue;
    const misses = (at: number): boolean => lower[j] <= upper[j] && (rest + a * at) % divisor !== 0;
    for (let step = 0; step < MOST_STEPS && misses(lower[j]); step++) lower[j]++;
    for (let step = 0; step < MOST_STEPS && misses(upper[j]); step++) upper[j]--;
    if (lower[j] > upper[j]) return false;
  }
  return true;
}
