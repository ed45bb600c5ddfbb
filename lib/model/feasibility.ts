/**
 * What "feasible" means, on the caller's own numbers. It has two sides:
 *
 * - No bound and no reduction may cut off a point that meets the constraints when each of those
 *   numbers is off by its own rounding. For a constraint as it was given, every allowance for
 *   rounding has that much to spare. One that is derived carries the `sizes` of what made it.
 * - A point is accepted if it misses no constraint by more than {@link TOLERANCE} of its size.
 */
import { bytes, floats } from "../arrays.ts";
import { coefficient, combined, constantAffine, sizeAt } from "./affine.ts";
import { type Box, EPSILON, rangeOf, sizeOn } from "./interval.ts";
import type { FractionConstraint, Model, Row } from "./model.ts";
import { Objective } from "./objective.ts";
import { Point } from "./point.ts";
import { productError, Sum } from "./sum.ts";

/** A row holds if it is broken by no more than this share of its size. */
export const TOLERANCE = 5e-13;

/** The same for a sum constraint, whose terms are met only by iteration. */
export const SUM_TOLERANCE = 5e-10;

/** By how much a row whose function has this value is broken; at most 0 where it holds. */
export function excess({ op }: Pick<Row, "op">, value: number): number {
  return op === "<=" ? value : op === ">=" ? -value : Math.abs(value);
}

/** An integer was typed exactly. Any other number may stand for a decimal or a fraction. */
export function roundingOf(value: number): number {
  return Number.isSafeInteger(value) ? 0 : EPSILON / 2 * Math.abs(value);
}

/**
 * The ratio constraint, where its denominator is positive, as the row N − value · D. A coefficient
 * that cancels to within the rounding of its inputs is zero.
 */
export function rowOf({ numerator, denominator, op, value }: FractionConstraint): Row {
  const difference = (c: number, d: number): number => {
    const product = value * d, result = c - product - productError(value, d, product);
    return Math.abs(result) <= 2 * EPSILON * Math.abs(c) && !isExact(c, d) ? 0 : result;
  };
  const isExact = (c: number, d: number): boolean =>
    [c, d, d && value, value * d, c - value * d].every(Number.isSafeInteger);
  const affine = combined(numerator, denominator, difference);
  const sizeOf = (c: number, d: number): number =>
    isExact(c, d) || difference(c, d) === 0 ? 0 : Math.abs(c) + Math.abs(value * d);
  const { indices, values } = affine;
  const sizes = {
    indices,
    values: values.map((_, k) =>
      sizeOf(coefficient(numerator, indices[k]), coefficient(denominator, indices[k]))
    ),
    constant: sizeOf(numerator.constant, denominator.constant),
  };
  return { affine, op, sizes };
}

/** The most by which the rounding of the caller's numbers can move a derived row on the box. */
export function doubtOn({ sizes }: Row, box: Box): number {
  return sizes ? 2 * EPSILON * sizeOn(sizes, box) : 0;
}

/** The same, as a share of the coefficient that is most in doubt. */
export function relativeDoubt({ affine, sizes }: Row): number {
  if (!sizes) return 0;
  let most = sizes.constant / Math.abs(affine.constant) || 0;
  for (let k = 0; k < sizes.values.length; k++) {
    most = Math.max(most, sizes.values[k] / Math.abs(affine.values[k]));
  }
  return 2 * EPSILON * most;
}

/** Whether the row is broken on all of the box, however the caller's numbers were rounded. */
export function isBrokenOn(row: Row, box: Box): boolean {
  const { low, high } = rangeOf(row.affine, box);
  const by = Math.max(row.op === ">=" ? 0 : low, row.op === "<=" ? 0 : -high);
  return by > 0 && by > roundingOf(row.affine.constant) + doubtOn(row, box);
}

/** Measures how far one point is from meeting rows. */
export class RowCheck {
  readonly point: Point = new Point();
  /** The latest row's function at the point. */
  value: number = 0;
  readonly #isInteger?: Uint8Array;
  #x: Float64Array = floats(0);

  constructor({ n, integers }: { n: number; integers: readonly number[] }) {
    if (integers.length > 0) this.#isInteger = bytes(n);
    for (const j of integers) this.#isInteger![j] = 1;
  }

  /** Names the point. Call it again after changing `x`. */
  moveTo(x: Float64Array): this {
    this.point.moveTo(this.#x = x);
    return this;
  }

  /** By what share of its size the row is broken; at most 0 where it holds, and never NaN. */
  miss(row: Row, sign: number = 1): number {
    const { point } = this;
    this.value = point.value(row.affine);
    let size = point.size + (row.sizes ? sizeAt(row.sizes, this.#x) / 2 : 0);
    let by = excess(row, sign * this.value);
    if (this.#isInteger && Math.abs(this.value) <= 1e3 * TOLERANCE * size) {
      size = this.#net(row, this.#isInteger);
      by = excess(row, sign * this.value) - roundingOf(row.affine.constant);
    }
    return by <= 0 ? 0 : by / size || Infinity;
  }

  /**
   * Products of two integers carry no rounding, so they move into the constant before the size is
   * taken. Otherwise a big M on a binary would loosen its row.
   */
  #net({ affine: { indices, values, constant }, sizes }: Row, isInteger: Uint8Array): number {
    const x = this.#x, exact = new Sum();
    let rest = 0, size = sizes ? sizeAt(sizes, x) / 2 : 0;
    exact.add(constant);
    for (let k = 0; k < values.length; k++) {
      const at = x[indices[k]], term = values[k] * at;
      if (term === 0) continue;
      if (isInteger[indices[k]] && Number.isInteger(values[k]) && Number.isInteger(at)) {
        exact.addProduct(values[k], at);
      } else {
        rest += term;
        size += Math.abs(term);
      }
    }
    this.point.work += 4 * values.length;
    this.value = exact.total + rest;
    return size + Math.abs(exact.total);
  }
}

/** Tells whether points are feasible for the problem as the caller gave it. */
export class Feasibility {
  readonly #model: Model;
  readonly #check: RowCheck;
  #ratioRows?: Row[];
  #sums?: Objective[];

  constructor(model: Model) {
    this.#model = model;
    this.#check = new RowCheck(model);
  }

  /** The multiplications in the latest call of {@link holdsAt}. */
  get work(): number {
    return this.#check.point.work;
  }

  holdsAt(x: Float64Array): boolean {
    const { n, lower, upper, integers, constraints, ratioConstraints, sumConstraints = [] } =
      this.#model;
    for (let j = 0; j < n; j++) {
      if (!(x[j] >= lower[j] && x[j] <= upper[j] && Number.isFinite(x[j]))) return false;
    }
    const check = this.#check.moveTo(x);
    return integers.every((j) => Number.isInteger(x[j])) &&
      constraints.every((row) => check.miss(row) <= TOLERANCE) &&
      (this.#ratioRows ??= ratioConstraints.map(rowOf)).every((row, k) => {
        const sign = Math.sign(check.point.value(ratioConstraints[k].denominator));
        return sign !== 0 && check.miss(row, sign) <= TOLERANCE;
      }) &&
      (this.#sums ??= sumConstraints.map(({ ratios }) => new Objective(ratios))).every(
        (terms, k) => {
          const { linear = constantAffine(0), value } = sumConstraints[k];
          const beyond = terms.valueAt(x) + check.point.value(linear) - value;
          const size = terms.size + check.point.size + Math.abs(value);
          return size < Infinity && excess(sumConstraints[k], beyond) <= SUM_TOLERANCE * size;
        },
      );
  }
}
