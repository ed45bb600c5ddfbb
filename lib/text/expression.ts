import { shown } from "../internal.ts";
import { absolute, extremum, held, power, type Site } from "./functions.ts";
import { TEXT_LIMITS } from "./limits.ts";
import {
  FUNCTION_IN_RATIO,
  misplaced,
  NESTED_RATIO,
  POWER,
  PRODUCT,
  TERM_PRODUCT,
} from "./refusals.ts";
import type { Scanner } from "./scanner.ts";
import {
  add,
  constantSum,
  isConstant,
  isLinear,
  negate,
  quotientSum,
  rescale,
  type Sum,
  variableSum,
} from "./sum.ts";
import { described, isInfinite, isSign, type Token } from "./token.ts";
import type { Variables } from "./variables.ts";
import { isFunction, supportedFunction } from "./words.ts";

/** The value of a number token. One that a double would turn into 0 is refused. */
export function numberOf(scanner: Scanner, token: Token): number {
  const value = Number(token.value);
  if (value !== 0 || !/^[0.]*[1-9]/.test(token.value)) return value;
  throw scanner.error(token, `${shown(token.text)} is too small to tell from 0. Rescale it.`);
}

/**
 * Reads sums of linear ratios:
 *
 *     sum     = term { ("+" | "-") term }
 *     term    = factor { ["*" | "/"] factor }
 *     factor  = { "+" | "-" } operand [ "^" { "+" | "-" } operand | superscript ]
 *     operand = number | name | "(" sum ")" | "|" sum "|" | function "(" sum { "," sum } ")"
 */
export class ExpressionReader {
  readonly #scanner: Scanner;
  readonly #variables: Variables;
  #depth = 0;
  #endsWithLine = false;
  /** Whether it has read a function or a power. */
  hasFunctions = false;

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
    const isFactor = ["name", "number", "(", "|("].includes(token.kind);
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
    if (token.kind !== "name" || isConstant(term)) return true;
    const remedy = /^free$/i.test(token.text)
      ? "Free variables are declared under Bounds."
      : `A name with a space needs "double quotes", and ${PRODUCT}`;
    throw scanner.error(token, `an operator is missing before ${shown(token.text)}. ${remedy}`);
  }

  #factor(): Sum {
    const sign = this.#scanner.takeSigns();
    const factor = this.#raised(this.#operand());
    return sign < 0 ? negate(factor) : factor;
  }

  /** `base` to the power that follows it, if one does. */
  #raised(base: Sum): Sum {
    const scanner = this.#scanner;
    if (!isPower(scanner.token)) return base;
    this.hasFunctions = true;
    const at = scanner.take();
    const exponent = at.kind === "^" ? this.#exponent(at) : Number(at.value);
    if (isPower(scanner.token) || (exponent === 1 && scanner.token.kind === "/")) {
      const fault = `${shown(scanner.token.text)} could be inside or outside the exponent. ` +
        "Add parentheses.";
      throw scanner.error(scanner.token, fault);
    }
    return power(base, exponent, this.#site(at));
  }

  #exponent(at: Token): number {
    const sign = this.#scanner.takeSigns();
    const exponent = this.#operand();
    if (isConstant(exponent)) return sign * exponent.constant;
    throw this.#scanner.error(at, `an exponent must be a number, and ${POWER}`);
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
        return this.#enclosed(scanner.take(), () => this.#sum());
      case "|(":
        return this.#call("abs", scanner.token);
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
      const kind = supportedFunction(token.text);
      if (kind) return this.#call(kind, token);
      const fault = `the function ${token.text}() is not supported. ` +
        (/^sqrt$/i.test(token.text)
          ? "For sqrt(x), write a helper variable t, with the constraint t^2 = x."
          : "Use linear terms, ratios, abs(), ^2, max() and min().");
      throw scanner.error(token, fault);
    }
    return variableSum(this.#variables.use(token));
  }

  /** Reads a function's operands, from the parenthesis or bar that opens them. */
  #call(kind: "abs" | "max" | "min", at: Token): Sum {
    const scanner = this.#scanner;
    this.hasFunctions = true;
    const operands = this.#enclosed(scanner.take(), () => {
      const list: [Sum, Site][] = [];
      do {
        const site = this.#site(scanner.token);
        list.push([this.#sum(), site]);
      } while (kind !== "abs" && scanner.accept(","));
      return list;
    });
    if (operands.every(([sum]) => isConstant(sum))) {
      const fault = `this ${kind}() holds no variable. Write its value, or put it in double ` +
        "quotes if it is a name with subscripts.";
      throw scanner.error(at, fault);
    }
    return kind === "abs"
      ? absolute(operands[0][0], this.#site(at))
      : extremum(kind, operands, at.start);
  }

  #enclosed<Inside>(open: Token, read: () => Inside): Inside {
    const scanner = this.#scanner;
    if (++this.#depth > TEXT_LIMITS.nesting) {
      const fault = `parentheses may be nested at most ${TEXT_LIMITS.nesting} deep.`;
      throw scanner.error(open, fault, "too_large");
    }
    const inside = read();
    if (!scanner.accept(open.kind === "(" ? ")" : ")|")) {
      const fault = `this ${open.text} is not closed before ${described(scanner.token)}.`;
      const remedy = scanner.token.kind === ","
        ? " Only max() and min() take a list, as in Minimize max(a / b, c / d)."
        : "";
      throw scanner.error(open, fault + remedy);
    }
    this.#depth--;
    return inside;
  }

  #multiply(left: Sum, right: Sum, at: Token): Sum {
    const [{ constant }, other] = isConstant(left) ? [left, right] : [right, left];
    if (isConstant(left) || isConstant(right)) {
      if (constant === 0) return rescale(other, () => 0);
      return this.#scale(other, (value) => value * constant, at);
    }
    this.#refuseExtremum(left, "in a product of variables");
    this.#refuseExtremum(right, "in a product of variables");
    throw this.#scanner.error(at, isLinear(left) && isLinear(right) ? PRODUCT : TERM_PRODUCT);
  }

  #divide(numerator: Sum, denominator: Sum, at: Token): Sum {
    if (isConstant(denominator)) {
      if (denominator.constant === 0) throw this.#scanner.error(at, "this divides by zero.");
      return this.#scale(numerator, (value) => value / denominator.constant, at);
    }
    this.#refuseExtremum(numerator, "in a numerator");
    this.#refuseExtremum(denominator, "in a denominator");
    const inner = numerator.ratios[0] ?? denominator.ratios[0];
    if (inner) throw this.#scanner.error(at, inner.apply ? FUNCTION_IN_RATIO : NESTED_RATIO);
    return quotientSum({ numerator, denominator, start: at.start });
  }

  #refuseExtremum({ extrema }: Sum, where: string): void {
    if (extrema) throw this.#scanner.error(extrema[0], misplaced(extrema[0].kind, where));
  }

  #scale(sum: Sum, scale: (value: number) => number, at: Token): Sum {
    const site = this.#site(at);
    return rescale(sum, (value) => held(scale(value), value === 0, site));
  }

  #site({ start }: Token): Site {
    return { start, error: (fault) => this.#scanner.error({ start }, fault) };
  }
}

function isPower({ kind }: Token): boolean {
  return kind === "^" || kind === "superscript";
}
