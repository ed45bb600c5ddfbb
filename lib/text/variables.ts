import { shown } from "../internal.ts";
import type { Scanner, Token } from "./scanner.ts";

/** The variables of a text, in the order in which its objective and constraints first use them. */
export class Variables {
  readonly #scanner: Scanner;
  readonly #indices = new Map<string, number>();
  /** The names that are written without quotes somewhere. Only these can be mistaken. */
  readonly #bare = new Set<string>();
  /** For a name, the first place that reads in two ways if a variable has that name. */
  readonly #doubts = new Map<string, { start: number; fault: string }>();

  constructor(scanner: Scanner) {
    this.#scanner = scanner;
  }

  get names(): string[] {
    return [...this.#indices.keys()];
  }

  /** The index of a variable in an expression, which may be its first use. */
  use(token: Token): number {
    const { value, text } = token;
    if (text[0] !== '"' && !this.#bare.has(value)) {
      this.#bare.add(value);
      const stem = value.split("(", 1)[0];
      const fault = "could be one name or a product. Put the name in double quotes.";
      if (stem !== value) this.doubt(stem, token, fault);
    }
    let index = this.#indices.get(value);
    if (index === undefined) this.#indices.set(value, index = this.#indices.size);
    return index;
  }

  /** Refuses a new name that has a line to itself with no operator before it, such as `Bonds`. */
  refuseStray(token: Token): void {
    const scanner = this.#scanner;
    if (token.kind !== "name" || !token.startsLine || this.#indices.has(token.value)) return;
    if (!scanner.after(token).startsLine) return;
    const fault = `${shown(token.text)} is not a keyword. Check its spelling; if it is a ` +
      "variable, put it on one line with the rest of its constraint.";
    throw scanner.error(token, fault);
  }

  /** The index of a variable that is given a bound or a type. An unknown one is likely a slip. */
  find(token: Token): number {
    const index = this.#indices.get(token.value);
    if (index !== undefined) return index;
    const twin = this.names.find((name) => name.toLowerCase() === token.value.toLowerCase());
    const remedy = twin === undefined
      ? "Check its spelling, or add it to the objective with the coefficient 0."
      : `Names are case-sensitive: did you mean ${shown(twin)}?`;
    const fault = `${shown(token.value)} is not a variable of the objective or of any constraint.`;
    throw this.#scanner.error(token, `${fault} ${remedy}`);
  }

  /** Notes that `token` is at fault if some variable turns out to be called `name`. */
  doubt(name: string, { start, text }: Token, fault: string): void {
    if (this.#doubts.has(name)) return;
    const integer = `${shown(name)} is a variable, so ${shown(text)} ${fault}`;
    this.#doubts.set(name, { start, fault: integer });
  }

  /** Throws for the first doubt that has come true. */
  settleDoubts(): void {
    for (const [name, doubt] of this.#doubts) {
      if (this.#bare.has(name)) throw this.#scanner.error(doubt, doubt.fault);
    }
  }
}
