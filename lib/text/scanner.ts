import type { ErrorCode, RatioError } from "../../mod.ts";
import { errorAt, LINE_ENDS } from "../internal.ts";
import { described, isSign, type Lexer, type Token } from "./token.ts";
import type { Warnings } from "./warnings.ts";

const LINE_END = new RegExp(`[${LINE_ENDS}]`);

/** Cuts a text into tokens as they are asked for, so that a large model is never held twice. */
export class Scanner {
  readonly #text: string;
  readonly #lexer: Lexer;
  readonly warnings: Warnings;
  /** The token that {@link take} gives next. */
  token: Token;
  /** The token that {@link take} gave last. */
  taken?: Token;

  constructor(text: string, lexer: Lexer, warnings: Warnings) {
    this.warnings = warnings;
    this.#lexer = lexer;
    this.#text = text;
    this.token = this.#scan();
  }

  after(token: Token): Token {
    return token.next ??= this.#scan(token);
  }

  take(): Token {
    const { token } = this;
    if (token.text === "<" || token.text === ">") {
      const fault =
        `${token.text} is read as ${token.kind}, so its two sides may be equal. Write ${token.kind}, and move the number if they must differ.`;
      this.warnings.add("strict", token, fault);
    }
    this.token = this.after(token);
    // A token that is kept for an error's place must not keep all later ones alive.
    token.next = undefined;
    return this.taken = token;
  }

  /** Takes the next token if it is of this kind. */
  accept(kind: Token["kind"]): boolean {
    if (this.token.kind !== kind) return false;
    this.take();
    return true;
  }

  /** Takes any signs, and gives their product. */
  takeSigns(): number {
    let sign = 1;
    while (isSign(this.token)) if (this.take().kind === "-") sign = -sign;
    return sign;
  }

  /** Whether the next tokens are a constraint's name and its colon. */
  atLabel(): boolean {
    const { kind } = this.token;
    return (kind === "name" || kind === "number") && this.after(this.token).kind === ":";
  }

  error({ start }: Pick<Token, "start">, fault: string, code?: ErrorCode): RatioError {
    return errorAt(this.#text, start, fault, code);
  }

  /** The error for finding the next token instead of `what`. */
  expected(what: string, remedy = ""): RatioError {
    const fault = `expected ${what}, but found ${described(this.token)}. ${remedy}`;
    return this.error(this.token, fault.trimEnd());
  }

  #scan(previous?: Token): Token {
    const from = previous ? previous.start + previous.text.length : 0;
    const start = this.#lexer.skipBlanks(from);
    const startsLine = !previous || LINE_END.test(this.#text.slice(from, start));
    if (start === this.#text.length) {
      return { kind: "eof", text: "", value: "", start: from, startsLine: true, next: undefined };
    }
    const { kind, text, value, isVariable } = this.#lexer.lexemeAt(start, startsLine, previous);
    return { kind, text, value, isVariable, start, startsLine, next: undefined };
  }
}
