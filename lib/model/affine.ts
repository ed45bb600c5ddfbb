/** Affine functions, the one representation of numerators, denominators and rows. */
import { copyOf, floats, ints, SCRATCH, type Slabs } from "../arrays.ts";

/**
 * The function Σ values[k]·x[indices[k]] + constant, with indices ascending. An affine function is never changed
 * once made, so builders, snapshots and solves share it. One that lists all n variables is dense:
 * its `values[j]` belongs to variable j.
 */
export interface Affine {
  readonly indices: Int32Array;
  readonly values: Float64Array;
  readonly constant: number;
}

/** Up to this length, a loop copies faster than the runtime does. */
const SHORT = 16;

let lastIdentity: Int32Array = new Int32Array(0);

/** The indices 0 to n − 1. Dense functions of one problem share a single copy. */
export function identity(n: number): Int32Array {
  if (lastIdentity.length === n) return lastIdentity;
  lastIdentity = new Int32Array(n);
  for (let j = 0; j < n; j++) lastIdentity[j] = j;
  return lastIdentity;
}

/** The function with these coefficients for variables 0, 1, …; sparse if most of them are zero. */
export function affineOf(coefficients: ArrayLike<number>, constant: number): Affine {
  const n = coefficients.length;
  let count = 0;
  for (let j = 0; j < n; j++) if (coefficients[j] !== 0) count++;
  return packedAffine(coefficients, count, constant);
}

/** As {@link affineOf}, for a caller that has counted the non-zero coefficients and knows the `last`. */
export function packedAffine(
  coefficients: ArrayLike<number>,
  count: number,
  constant: number,
  last: number = coefficients.length - 1,
  slabs: Slabs = SCRATCH,
): Affine {
  const n = coefficients.length;
  if (2 * count > n) {
    const values = slabs.floats(n);
    if (n > SHORT) values.set(coefficients);
    else for (let j = 0; j < n; j++) values[j] = coefficients[j];
    return { indices: identity(n), values, constant };
  }
  const indices = slabs.ints(count);
  const values = slabs.floats(count);
  for (let j = last, k = count; k > 0; j--) {
    if (coefficients[j] === 0) continue;
    indices[--k] = j;
    values[k] = coefficients[j];
  }
  return { indices, values, constant };
}

/** The function with these entries, whose indices must ascend. */
export function sparseAffine(
  indices: ArrayLike<number>,
  values: ArrayLike<number>,
  constant: number,
): Affine {
  const places = ints(indices.length);
  places.set(indices);
  return { indices: places, values: copyOf(values), constant };
}

export function constantAffine(constant: number): Affine {
  return affineOf([], constant);
}

export function scaled({ indices, values, constant }: Affine, factor: number): Affine {
  if (factor === 1) return { indices, values, constant };
  const product = floats(values.length);
  for (let k = 0; k < values.length; k++) product[k] = factor * values[k];
  return { indices, values: product, constant: factor * constant };
}

/** The function whose every coefficient, and constant, is `join` of those of `a` and `b`. */
export function combined(a: Affine, b: Affine, join: (a: number, b: number) => number): Affine {
  const indices: number[] = [];
  const values: number[] = [];
  forEachPair(a, b, (j, left, right) => {
    const value = join(left, right);
    if (value === 0) return;
    indices.push(j);
    values.push(value);
  });
  return sparseAffine(indices, values, join(a.constant, b.constant));
}

/** Visits, in order, each variable that is in `a` or in `b`, with its coefficient in both. */
export function forEachPair(
  a: Affine,
  b: Affine,
  visit: (j: number, inA: number, inB: number) => void,
): void {
  const first = a.indices, second = b.indices;
  for (let s = 0, t = 0; s < first.length || t < second.length;) {
    const j = t === second.length || (s < first.length && first[s] < second[t])
      ? first[s]
      : second[t];
    const left = s < first.length && first[s] === j ? a.values[s++] : 0;
    const right = t < second.length && second[t] === j ? b.values[t++] : 0;
    if (left !== 0 || right !== 0) visit(j, left, right);
  }
}

export function valueAt({ indices, values, constant }: Affine, x: Float64Array): number {
  let sum = 0;
  for (let k = 0; k < values.length; k++) sum += values[k] * x[indices[k]];
  return sum + constant;
}

/** The sum of the terms' magnitudes at `x`: the scale of the rounding in {@link valueAt}. */
export function sizeAt({ indices, values, constant }: Affine, x: Float64Array): number {
  let sum = Math.abs(constant);
  for (let k = 0; k < values.length; k++) sum += Math.abs(values[k] * x[indices[k]]);
  return sum;
}

/** Adds `factor` times the function's coefficients to the dense vector `target`. */
export function addTo(target: Float64Array, factor: number, { indices, values }: Affine): void {
  for (let k = 0; k < values.length; k++) target[indices[k]] += factor * values[k];
}

/** The coefficient of variable `j`. */
export function coefficient({ indices, values }: Affine, j: number): number {
  if (j < indices.length && indices[j] === j) return values[j];
  let low = 0;
  let high = indices.length;
  while (low < high) {
    const middle = (low + high) >> 1;
    if (indices[middle] < j) low = middle + 1;
    else high = middle;
  }
  return low < indices.length && indices[low] === j ? values[low] : 0;
}

/** How many coefficients these functions store. */
export function entriesOf(affines: readonly Affine[]): number {
  return affines.reduce((sum, affine) => sum + affine.values.length, 0);
}

/** Whether the function has no variable in it. */
export function isConstant({ values }: Affine): boolean {
  for (let k = 0; k < values.length; k++) if (values[k] !== 0) return false;
  return true;
}

/** The function that is variable j. */
export function variableAffine(j: number): Affine {
  return sparseAffine([j], [1], 0);
}
