/** What is no sum of terms, and the helper variable that makes it one. */

const FREE = "Put t free under Bounds if it may be negative.";

export const PRODUCT = "a product of variables is quadratic, which is not supported. For x * y, " +
  `write a helper variable t, with the constraint t / x = y if x is never 0. ${FREE}`;

export const TERM_PRODUCT = "a ratio, abs or square can be multiplied only by a number. Write " +
  "the term as (linear) / (linear), or use a helper variable t: (a / b) * (c / d) is t, with the " +
  "constraints t / s = c / d and s = a / b if s is never 0. Put s, t free under Bounds.";

export const NESTED_RATIO = "a ratio inside a ratio is not supported. Write it as (linear) / " +
  "(linear), or give the inner ratio a helper variable: 1 / (1 + a / b) is 1 / (1 + t), with the " +
  `constraint t = a / b. ${FREE}`;

export const FUNCTION_IN_RATIO = "abs or a square inside a ratio is not supported. Apply it to " +
  "the whole ratio, as in abs(x / y), or give it a helper variable: x / y^2 is x / t, with the " +
  "constraint t = y^2.";

export const POWER = "this power is not supported: of variables, only ^2 is. Write x^-1 as " +
  "1 / x, or use a helper variable t: x^0.5 is t with the constraint t^2 = x, and x^3 is t with " +
  `t / x = x^2 if x is never 0. ${FREE}`;

/** For `outer`, such as abs or a square, around more than one term. */
export function notOneRatio(outer: string, inner: string): string {
  return `${outer} of ${inner} is not supported: it takes one ratio plus a number, or a linear ` +
    "expression. Put a helper variable t in its place, with a constraint such as " +
    `t = a / b + c / d. ${FREE}`;
}

/** For a max or min that stands `where` it cannot, such as "inside a sum of ratios". */
export function misplaced(kind: "max" | "min", where: string): string {
  const [op, better] = kind === "max" ? [">=", "smaller"] : ["<=", "larger"];
  return `${kind}() ${where} is not supported. If a ${better} value of it is never worse, ` +
    `replace ${kind}(a, b) by a helper variable t, with the constraints t ${op} a and ` +
    `t ${op} b. ${FREE}`;
}
