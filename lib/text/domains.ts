/** The Bounds, General and Binary sections. */
import type { Comparison } from "../../mod.ts";
import { shown } from "../internal.ts";
import { numberOf } from "./expression.ts";
import { NO_BOUND } from "./limits.ts";
import type { Scanner } from "./scanner.ts";
import {
  acceptRange,
  endStatement,
  MIRRORED,
  skipLabel,
  takeComparison,
  takeNames,
} from "./statement.ts";
import { isInfinite, type Token } from "./token.ts";
import type { Variables } from "./variables.ts";

const SHAPE = "A bound compares one variable with numbers; anything else goes under Subject To.";

type Side = "lower" | "upper";

/** What a text says of its variables' ranges. It may say so before it uses them. */
export class Domains {
  readonly #scanner: Scanner;
  readonly #bounds: { name: Token; side: Side; value: number }[] = [];
  readonly #integers: { name: Token; binary: boolean }[] = [];
  readonly #freed = new Set<Token>();

  constructor(scanner: Scanner) {
    this.#scanner = scanner;
  }

  /** Reads `x <= 4`, `1 <= x`, `1 <= x <= 4`, `x = 2`, `x free` or `x, y >= 1`. */
  readBound(): void {
    const scanner = this.#scanner;
    skipLabel(scanner);
    if (scanner.token.kind === "name" && !isInfinite(scanner.token)) this.#readFromNames();
    else this.#readFromNumber();
    if (!scanner.accept(",")) endStatement(scanner, SHAPE);
  }

  /** Reads one name under General or Binary. */
  readIntegers(binary: boolean): void {
    const scanner = this.#scanner;
    if (scanner.token.kind !== "name") throw scanner.expected("the name of a variable");
    this.#integers.push({ name: scanner.take(), binary });
    if (!scanner.accept(",")) scanner.accept(";");
  }

  /** The box and the integer variables, once the objective and the constraints are read. */
  settle(variables: Variables): Record<Side | "integer", number[]> {
    const mentions = [...this.#bounds, ...this.#integers].map(({ name }) => name);
    for (const name of mentions.sort((a, b) => a.start - b.start)) variables.declare(name);
    const { names } = variables;
    const box = { lower: names.map(() => 0), upper: names.map(() => Infinity) };
    const stated = { lower: new Set<number>(), upper: new Set<number>() };
    for (const { name, side, value } of this.#bounds) {
      const j = variables.declare(name);
      // CBC writes `x <= 4` and then `x free` for a variable with no lower bound.
      if (side === "lower" && stated.upper.has(j) && this.#freed.has(name)) {
        const fault = `${shown(name.value)} keeps its upper bound ${
          box.upper[j]
        }, and free lifts only its lower bound.`;
        this.#scanner.warnings.add("free", name, fault);
      }
      if (stated[side].has(j) && box[side][j] !== value) {
        const fault = `${shown(name.value)} already has the ${side} bound ${box[side][j]}.`;
        throw this.#scanner.error(name, `${fault} Keep one of the two.`);
      }
      box[side][j] = value;
      if (value !== Infinity) stated[side].add(j);
    }

    const { lower, upper } = box;
    for (const { name } of this.#bounds) {
      const j = variables.declare(name);
      if (lower[j] <= upper[j]) continue;
      const fault = `${shown(name.value)} has the upper bound ${upper[j]}, below its`;
      const rest = stated.lower.has(j)
        ? `lower bound ${lower[j]}. Change one of them.`
        : `default lower bound 0. For none, write -inf <= ${name.text} <= ${upper[j]}.`;
      throw this.#scanner.error(name, `${fault} ${rest}`);
    }
    const integer = this.#integers.map(({ name, binary }) => {
      const j = variables.declare(name);
      if (binary) [lower[j], upper[j]] = [Math.max(lower[j], 0), Math.min(upper[j], 1)];
      if (lower[j] <= upper[j]) return j;
      const fault = `${shown(name.value)} is binary, but its bounds allow neither 0 nor 1.`;
      throw this.#scanner.error(name, fault);
    });
    return { lower, upper, integer: [...new Set(integer)] };
  }

  #readFromNames(): void {
    const scanner = this.#scanner;
    const names = takeNames(scanner);
    if (/^free$/i.test(scanner.token.text)) {
      scanner.take();
      this.#note(names, ">=", -Infinity);
      for (const name of names) this.#freed.add(name);
    } else if (scanner.token.startsLine && scanner.token.kind === "name") {
      const fault = `${shown(names[0].text)} is not a keyword, and no bound follows it.`;
      throw scanner.error(names[0], fault);
    } else this.#note(names, takeComparison(scanner, SHAPE), this.#number());
  }

  #readFromNumber(): void {
    const scanner = this.#scanner;
    const value = this.#number();
    const op = takeComparison(scanner, SHAPE);
    const { kind } = scanner.token;
    if (kind !== "name") throw scanner.expected("a variable", SHAPE);
    const names = [scanner.take()];
    this.#note(names, MIRRORED[op], value);
    if (acceptRange(scanner, op)) this.#note(names, op, this.#number());
    else if (scanner.token.kind === ",") {
      const fault = "this comma could join two variables or two bounds. Give each its own line.";
      throw scanner.error(scanner.token, fault);
    }
  }

  #number(): number {
    const scanner = this.#scanner;
    const sign = scanner.takeSigns();
    const finite = (): number => {
      if (scanner.token.kind !== "number") throw scanner.expected("a number", SHAPE);
      return numberOf(scanner, scanner.take());
    };
    if (isInfinite(scanner.token)) {
      scanner.take();
      return sign * Infinity;
    }
    const dividend = finite();
    const slash = scanner.token;
    const divisor = scanner.accept("/") ? finite() : 1;
    if (divisor === 0 || divisor === Infinity) {
      throw scanner.error(slash, `this divides by ${divisor}.`);
    }
    return sign * (dividend / divisor < NO_BOUND ? dividend / divisor : Infinity);
  }

  #note(names: Token[], op: Comparison, value: number): void {
    const sides: Side[] = op === "=" ? ["lower", "upper"] : op === ">=" ? ["lower"] : ["upper"];
    if (sides.includes(value > 0 ? "lower" : "upper") && !Number.isFinite(value)) {
      const fault = `no number is ${op} ${value}, and magnitudes from 1e20 count as infinite.`;
      throw this.#scanner.error(names[0], fault);
    }
    for (const name of names) for (const side of sides) this.#bounds.push({ name, side, value });
  }
}
