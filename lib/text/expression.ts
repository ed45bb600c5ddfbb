import { shown } from "../internal.ts";
import { TEXT_LIMITS } from "./limits.ts";
import type { Scanner } from "./scanner.ts";
import {
  add,
  constantSum,
  isConstant,
  negate,
  quotientSum,
  rescale,
  type Sum,
  variableSum,
} from "./sum.ts";
import { described, isInfinite, isSign, type Token } from "./token.ts";
import type { Variables } from "./variables.ts";
import { isFunction } from "./words.ts";

/** The value of a number token. One that a double would turn into 0 is refused. */
export function numberOf(scanner: Scanner, token: Token): number {
  const value = Number(token.value);
  if (value !== 0 || !/^[0.]*[1-9]/.test(token.value)) return value;
  throw scanner.error(token, `${shown(token.text)} is too small to tell from 0. Rescale it.`);
}

/**
 * Reads sums of linear ratios:
 *
 *     sum    = term { ("+" | "-") term }
 *     term   = factor { ["*" | "/"] factor }
 *     factor = { "+" | "-" } (number | name | "(" sum ")")
 */
export class ExpressionReader {
  readonly #scanner: Scanner;
  readonly #variables: Variables;
  #depth = 0;
  #endsWithLine = false;

  constructor(scanner: Scanner, variables: Variables) {
    this.#scanner = scanner;
    this.#variables = variables;
  }

  /** With `endsWithLine`, a sum that is complete at the end of a line stops there. */
  read(endsWithLine = false): Sum {
    this.#endsWithLine = endsWithLine;
    return this.#sum();
  }

  #goesOn(): boolean {
    return !(this.#endsWithLine && this.#depth === 0 && this.#scanner.token.startsLine);
  }

  #sum(): Sum {
    const sum = this.#term();
    while (isSign(this.#scanner.token) && this.#goesOn()) add(sum, this.#term());
    return sum;
  }

  #term(): Sum {
    const scanner = this.#scanner;
    let term = this.#factor();
    let divided = false;
    for (let factors = 1;; factors++) {
      const { token } = scanner;
      const explicit = token.kind === "*" || token.kind === "/";
      if (!explicit && !this.#atImpliedProduct(term, divided)) return term;
      if (factors === TEXT_LIMITS.factors) {
        const fault = `a term may have at most ${factors} factors. Multiply them out.`;
        throw scanner.error(token, fault, "too_large");
      }
      if (explicit) scanner.take();
      divided = token.kind === "/";
      const factor = this.#factor();
      term = divided ? this.#divide(term, factor, token) : this.#multiply(term, factor, token);
    }
  }

  /** Whether the next token multiplies `term` with no sign between them, as in `2 x`. */
  #atImpliedProduct(term: Sum, divided: boolean): boolean {
    const scanner = this.#scanner;
    const { token } = scanner;
    if (isSign(token)) return false;
    if (
      token.kind === "heading" && !token.startsLine && isConstant(term) &&
      /^\w+$/.test(token.text)
    ) {
      const fault =
        `${shown(token.text)} could be a keyword or a variable. Start a new line with the ` +
        "keyword, or put * before the variable.";
      throw scanner.error(token, fault);
    }
    const isFactor = token.kind === "name" || token.kind === "number" || token.kind === "(";
    if (!isFactor || !this.#goesOn() || scanner.atLabel()) return false;
    if (token.startsLine && this.#depth === 0 && !isConstant(term)) return false;
    if (token.startsLine && scanner.after(token).kind === "eof") this.#variables.refuseStray(token);
    if (token.kind === "number") {
      const remedy = "Put a coefficient before its variable, and no spaces inside a number.";
      throw scanner.error(token, `an operator is missing before ${shown(token.text)}. ${remedy}`);
    }
    if (divided) {
      const fault =
        `${shown(token.text)} could be inside or outside the denominator. Add parentheses, as in ` +
        "1 / (2 x) or (1 / 2) x.";
      throw scanner.error(token, fault);
    }
    if (token.kind === "(" || isConstant(term)) return true;
    const remedy = /^free$/i.test(token.text)
      ? "Free variables are declared under Bounds."
      : "A product of variables is quadratic, which is not supported, and a name with a space " +
        'needs "double quotes".';
    throw scanner.error(token, `an operator is missing before ${shown(token.text)}. ${remedy}`);
  }

  #factor(): Sum {
    const sign = this.#scanner.takeSigns();
    const factor = this.#operand();
    return sign < 0 ? negate(factor) : factor;
  }

  #operand(): Sum {
    const scanner = this.#scanner;
    if (scanner.atLabel()) {
      throw scanner.error(scanner.token, "a term is missing before this constraint's name.");
    }
    switch (scanner.token.kind) {
      case "number":
        return this.#number(scanner.take());
      case "name":
        return this.#variable(scanner.take());
      case "(":
        return this.#group(scanner.take());
    }
    throw scanner.expected("a number, a variable or (");
  }

  #number(token: Token): Sum {
    const value = numberOf(this.#scanner, token);
    if (value === Infinity) {
      throw this.#scanner.error(token, `${shown(token.text)} is too large. Rescale it.`);
    }
    const name = /e\d*/i.exec(token.text)?.[0];
    // Programs pad an exponent, as in 1e-06. Nobody pads a coefficient so.
    if (name && !/e[-+]0\d/i.test(token.text)) {
      const fault = "could be one number or hold that variable. Put a space before the " +
        "variable, or write the number without an exponent.";
      this.#variables.doubt(name, token, fault);
    }
    return constantSum(value);
  }

  #variable(token: Token): Sum {
    const scanner = this.#scanner;
    if (isInfinite(token) || /^nan$/i.test(token.text)) {
      const fault = `${described(token)} is not a finite number. ` +
        "Put an infinity alone on its side, and a variable of that name in double quotes.";
      throw scanner.error(token, fault);
    }
    if (scanner.token.kind === "(" && !scanner.token.startsLine && isFunction(token.text)) {
      const fault = `the function ${token.text}() is not supported. Use linear terms and ratios.`;
      throw scanner.error(token, fault);
    }
    return variableSum(this.#variables.use(token));
  }

  #group(open: Token): Sum {
    const scanner = this.#scanner;
    if (++this.#depth > TEXT_LIMITS.nesting) {
      const fault = `parentheses may be nested at most ${TEXT_LIMITS.nesting} deep.`;
      throw scanner.error(open, fault, "too_large");
    }
    const sum = this.#sum();
    if (!scanner.accept(")")) {
      throw scanner.error(open, `this ( is not closed before ${described(scanner.token)}.`);
    }
    this.#depth--;
    return sum;
  }

  #multiply(left: Sum, right: Sum, at: Token): Sum {
    const [{ constant }, other] = isConstant(left) ? [left, right] : [right, left];
    if (isConstant(left) || isConstant(right)) {
      if (constant === 0) return rescale(other, () => 0);
      return this.#scale(other, (value) => value * constant, at);
    }
    const fault = left.ratios.length + right.ratios.length > 0
      ? "a ratio can be multiplied only by a number. Write the term as (linear) / (linear)."
      : "a product of variables is quadratic, which is not supported.";
    throw this.#scanner.error(at, fault);
  }

  #divide(numerator: Sum, denominator: Sum, at: Token): Sum {
    if (isConstant(denominator)) {
      if (denominator.constant === 0) throw this.#scanner.error(at, "this divides by zero.");
      return this.#scale(numerator, (value) => value / denominator.constant, at);
    }
    if (numerator.ratios.length + denominator.ratios.length > 0) {
      const fault = "a ratio inside a ratio is not supported. Write it as (linear) / (linear).";
      throw this.#scanner.error(at, fault);
    }
    return quotientSum({ numerator, denominator, start: at.start });
  }

  #scale(sum: Sum, scale: (value: number) => number, at: Token): Sum {
    return rescale(sum, (value) => {
      const result = scale(value);
      if (Number.isFinite(result) && (result !== 0 || value === 0)) return result;
      throw this.#scanner.error(at, "the result is too large or too small to hold. Rescale it.");
    });
  }
}
