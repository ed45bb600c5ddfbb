import { shown } from "../internal.ts";
import type { Scanner } from "./scanner.ts";
import type { Token } from "./token.ts";

/** The variables of a text, in the order in which its objective and constraints first use them. */
export class Variables {
  readonly #scanner: Scanner;
  readonly #indices = new Map<string, number>();
  /** The names that are written without quotes somewhere. Only these can be mistaken. */
  readonly #bare = new Set<string>();
  /** For a name, the first place that reads in two ways if a variable has that name. */
  readonly #doubts = new Map<string, { start: number; fault: string }>();
  #byLowerCase?: Map<string, string>;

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
      const barred = /\|([^|]+)\|$/.exec(value)?.[1];
      if (barred) this.doubt(barred, token, fault);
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

  /** The index of a variable that is given a bound or a type. A new one may be a slip. */
  declare(token: Token): number {
    if (this.#indices.has(token.value)) return this.#indices.get(token.value)!;
    this.#byLowerCase ??= new Map(this.names.map((name) => [name.toLowerCase(), name]));
    const twin = this.#byLowerCase.get(token.value.toLowerCase());
    const remedy = twin === undefined
      ? "Check its spelling."
      : `Names are case-sensitive: did you mean ${shown(twin)}?`;
    const fault = `${shown(token.value)} is not a variable of the objective or of any constraint.`;
    this.#scanner.warnings.add("unused", token, `${fault} ${remedy}`);
    return this.use(token);
  }

  /** Notes that `token` is at fault if some variable turns out to be called `name`. */
  doubt(name: string, { start, text }: Token, fault: string): void {
    if (this.#doubts.has(name)) return;
    const message = `${shown(name)} is a variable, so ${shown(text)} ${fault}`;
    this.#doubts.set(name, { start, fault: message });
  }

  /** Throws for the first doubt that has come true. */
  settleDoubts(): void {
    for (const [name, doubt] of this.#doubts) {
      if (this.#bare.has(name)) throw this.#scanner.error(doubt, doubt.fault);
    }
  }
}
