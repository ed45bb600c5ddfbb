/** A problem's objective and constraints in exact rational arithmetic. Vectors must be dense. */

/** A double as [numerator, denominator], the second positive. */
export function rational(value) {
  let shift = 0;
  for (; !Number.isInteger(value); shift += 8) value *= 256;
  return [BigInt(value), 1n << BigInt(shift)];
}

const plus = ([a, b], [c, d]) =>
  b % d === 0n
    ? [a + c * (b / d), b]
    : d % b === 0n
    ? [a * (d / b) + c, d]
    : [a * d + c * b, b * d];
const product = ([a, b], [c, d]) => [a * c, b * d];
const quotient = ([a, b], [c, d]) => c < 0n ? [-a * d, -b * c] : [a * d, b * c];

/** The sign of the rational less the double. */
export function compare([a, b], value) {
  const [c, d] = rational(value);
  return Math.sign(Number(a * d - c * b));
}

function affine(coefficients, constant, x) {
  return coefficients.reduce(
    (sum, a, j) => a === 0 || x[j] === 0 ? sum : plus(sum, product(rational(a), rational(x[j]))),
    rational(constant),
  );
}

const ratioAt = ({ c, alpha, d, gamma }, x) => quotient(affine(c, alpha, x), affine(d, gamma, x));

function termAt(term, x) {
  const r = ratioAt(term, x), { apply, weight = 1 } = term;
  const outer = apply === "square" ? product(r, r) : apply && r[0] < 0n ? [-r[0], r[1]] : r;
  return weight === 1 ? outer : product(rational(weight), outer);
}

const isBelow = ([a, b], [c, d]) => a * d < c * b;

/** The value of an objective, or of the left side of a sum constraint. */
export function exactValue({ ratios = [], linear, sense }, x) {
  const start = linear ? affine(linear.c, linear.constant ?? 0, x) : rational(0);
  let terms = ratios.map((term) => termAt(term, x));
  if (sense === "minimax" || sense === "maximin") {
    terms = [terms.reduce((a, b) => isBelow(a, b) === (sense === "minimax") ? b : a)];
  }
  return terms.reduce(plus, start);
}

export const fractionsOf = ({ ratios = [], ratioConstraints = [], sumConstraints = [] }) =>
  [ratios, ratioConstraints, ...sumConstraints.map((sum) => sum.ratios)].flat();

export function holds(op, difference, tolerance = 0) {
  return (op === ">=" || difference <= tolerance) && (op === "<=" || difference >= -tolerance);
}

export function isInBox({ lower, upper, integer = [] }, x) {
  const above = (value, j) => value >= (lower ? lower[j] ?? -Infinity : 0);
  return x.every((value, j) => above(value, j) && value <= (upper?.[j] ?? Infinity)) &&
    integer.every((j) => Number.isInteger(x[j]));
}

export function isExactlyFeasible(problem, x) {
  const { constraints = [], ratioConstraints = [], sumConstraints = [] } = problem;
  return isInBox(problem, x) &&
    fractionsOf(problem).every(({ d, gamma }) => affine(d, gamma, x)[0] !== 0n) &&
    sumConstraints.every((sum) => holds(sum.op, compare(exactValue(sum, x), sum.value))) &&
    constraints.every(({ a, op, b }) => holds(op, compare(affine(a, 0, x), b))) &&
    ratioConstraints.every((limit) => holds(limit.op, compare(ratioAt(limit, x), limit.value)));
}
