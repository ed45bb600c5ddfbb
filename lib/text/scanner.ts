import type { Comparison, ErrorCode, RatioError } from "../../mod.ts";
import { errorAt, LINE_ENDS, matchAt, shown } from "../internal.ts";
import { keywordAt, nameAt, type Section } from "./words.ts";

type Punctuation = "+" | "-" | "*" | "/" | "(" | ")" | ":" | "," | ";";

export interface Token {
  readonly kind: "number" | "name" | "heading" | "eof" | Punctuation | Comparison;
  /** As written. */
  readonly text: string;
  /** A name without its quotes, or a heading's section. */
  readonly value: string;
  readonly start: number;
  readonly startsLine: boolean;
  /** The next token, once it has been scanned. */
  next?: Token;
}

type Lexeme = Pick<Token, "kind" | "text" | "value">;

const SPELLINGS: [Token["kind"], string][] = [
  ["<=", "<= =< < ≤ ≦ ⩽"],
  [">=", ">= => > ≥ ≧ ⩾"],
  ["=", "= =="],
  ["+", "+"],
  ["-", "- − –"],
  ["*", "* × · ⋅"],
  ["/", "/ ÷"],
  ["(", "("],
  [")", ")"],
  [":", ":"],
  [",", ","],
  [";", ";"],
  ["name", "∞"],
];
const SYMBOLS = new Map(
  SPELLINGS.flatMap(([kind, all]) =>
    all.split(" ").map((text): [string, Lexeme] => [text, { kind, text, value: text }])
  ),
);

const REFUSALS: [RegExp, string][] = [
  [/\^|\*\*|[²³]/y, "powers and quadratic terms are not supported."],
  [/\[/y, "quadratic terms in [ ] are not supported. To group terms, use ( )."],
  [/<?->/y, "indicator constraints are not supported."],
  [/::/y, "SOS constraints are not supported."],
  [/!=|<>|≠/y, '"not equal" is not supported. Use <=, >= or =.'],
  [/%/y, 'percentages are not supported. Write 40% as 0.4, and a name with % in "double quotes".'],
  [/[\0\ufffd]/y, "the text was decoded in the wrong encoding. Save it as UTF-8."],
];
const REFUSED = new RegExp(REFUSALS.map(([pattern]) => pattern.source).join("|"), "y");

// deno-lint-ignore no-control-regex -- DOS editors end a file with Ctrl-Z.
const SPACE = /[\s\x85\u200b\x1a]+/y;
const LINE_END = new RegExp(`[${LINE_ENDS}]`);
const LINE_COMMENT = new RegExp(String.raw`(?:\\|#|//)[^${LINE_ENDS}]*`, "y");
const NUMBER = /(?:\d+\.?\d*|\.\d+)(?:[eE][-+−–]?\d+)?/y;
const NUMBER_GOES_ON = /[.,_'’٫]\d[\d.,_'’]*/y;
const QUOTED = new RegExp(String.raw`"(?:[^"\\${LINE_ENDS}]|\\.){0,100000}"`, "y");
const BLANKS = String.raw`[^\S${LINE_ENDS}]*`;
const COLON = new RegExp(`${BLANKS}:`, "y");
const SIGN = new RegExp(`${BLANKS}[-+−–]`, "y");
const OPERATOR = new RegExp(String.raw`${BLANKS}(?:[*×·⋅÷<>=≤≥),[]|/(?![/*])|free\b)`, "iy");
const COMPARISON_ON_LINE = new RegExp(String.raw`[^\\${LINE_ENDS}<>=≤≥]{0,1000}[<>=≤≥]`, "y");

export function isComparison(kind: Token["kind"]): kind is Comparison {
  return kind === "<=" || kind === ">=" || kind === "=";
}

export function isSign({ kind }: Token): boolean {
  return kind === "+" || kind === "-";
}

/** Whether a token ends a section. */
export function isBoundary({ kind }: Token): boolean {
  return kind === "heading" || kind === "eof";
}

/** A token, for a message. */
export function described(token: Token): string {
  if (token.kind === "eof") return "the end of the text";
  return token.kind === "heading" ? `the keyword ${shown(token.text)}` : shown(token.text);
}

/** Cuts a text into tokens as they are asked for, so that a large model is never held twice. */
export class Scanner {
  readonly #text: string;
  #section?: Section;
  /** The token that {@link take} gives next. */
  token: Token;

  constructor(text: string) {
    this.#text = text;
    this.token = this.#scan();
  }

  after(token: Token): Token {
    return token.next ??= this.#scan(token);
  }

  take(): Token {
    const { token } = this;
    this.token = this.after(token);
    // A token that is kept for an error's place must not keep all later ones alive.
    token.next = undefined;
    return token;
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
    const start = this.#skipBlanks(from);
    const startsLine = !previous || LINE_END.test(this.#text.slice(from, start));
    if (start === this.#text.length) {
      return { kind: "eof", text: "", value: "", start: from, startsLine: true, next: undefined };
    }
    const { kind, text, value } = this.#number(start) ?? this.#word(start, startsLine, previous) ??
      this.#quoted(start) ?? this.#symbol(start);
    return { kind, text, value, start, startsLine, next: undefined };
  }

  #skipBlanks(start: number): number {
    const text = this.#text;
    while (true) {
      start += matchAt(SPACE, text, start).length;
      if (text.startsWith("/*", start)) {
        const end = text.indexOf("*/", start + 2);
        if (end < 0) throw this.error({ start }, "this comment is never closed. End it with */.");
        start = end + 2;
        continue;
      }
      const comment = matchAt(LINE_COMMENT, text, start);
      if (!comment) return start;
      if (/^\/\/ *\(/.test(comment) && /\) *$/.test(text.slice(Math.max(0, start - 9), start))) {
        const fault = "// could be a division or a comment. Divide with /, or comment with \\.";
        throw this.error({ start }, fault);
      }
      start += comment.length;
    }
  }

  #number(start: number): Lexeme | undefined {
    const text = matchAt(NUMBER, this.#text, start);
    if (!text) return undefined;
    const rest = matchAt(NUMBER_GOES_ON, this.#text, start + text.length);
    if (!rest) return { kind: "number", text, value: text.replace(/[−–]/, "-") };
    const cause = rest.includes(",")
      ? "has a comma, which could be a decimal comma or separate thousands"
      : "is not a number";
    const remedy = "Write numbers as in 1234.5, with a decimal point and no separators.";
    throw this.error({ start }, `${shown(text + rest)} ${cause}. ${remedy}`);
  }

  #word(start: number, startsLine: boolean, previous?: Token): Lexeme | undefined {
    const name = nameAt(this.#text, start);
    if (!name) return undefined;
    const keyword = keywordAt(this.#text, start);
    if (keyword && keyword.word.length >= name.length) {
      const { section, word } = keyword;
      const colon = matchAt(COLON, this.#text, start + word.length);
      const isHeading = !previous || /[\s.-]/.test(word) ||
        (colon
          ? this.#headsWithColon(section, word, start, previous)
          : this.#heads(section, start + word.length, startsLine, previous));
      if (isHeading) {
        this.#section = section;
        return { kind: "heading", text: word + colon, value: section };
      }
    }
    return { kind: "name", text: name, value: name.normalize() };
  }

  /** A keyword is a variable where an operator binds it: `bin + x`, `x - gen`. */
  #heads(section: Section, end: number, startsLine: boolean, previous: Token): boolean {
    const bound = !["name", "number", ")", ";", "heading"].includes(previous.kind);
    if ((bound && !startsLine) || matchAt(OPERATOR, this.#text, end)) return false;
    if (!matchAt(SIGN, this.#text, end)) return true;
    return section === "constraints" ? this.#section !== "constraints" : section === "bounds";
  }

  /** Before a colon, a keyword may be the name of the objective or of a constraint: `bin: x + y <= 1`. */
  #headsWithColon(section: Section, word: string, start: number, previous: Token): boolean {
    if (section === "minimize" || section === "maximize") return false;
    if (previous.kind === "heading" && /^m/.test(previous.value)) return false;
    if (this.#section !== "constraints" || !matchAt(COMPARISON_ON_LINE, this.#text, start)) {
      return true;
    }
    if (word.toLowerCase() !== "bounds") return false;
    const fault =
      `${shown(word)} could name this constraint or start the bounds. Rename the constraint, or ` +
      "put the keyword on a line of its own.";
    throw this.error({ start }, fault);
  }

  #quoted(start: number): Lexeme | undefined {
    if (this.#text[start] !== '"') return undefined;
    const text = matchAt(QUOTED, this.#text, start);
    try {
      const value: string = JSON.parse(text);
      if (value) return { kind: "name", text, value };
    } catch { /* Reported below, as an empty name is. */ }
    const fault = 'a quoted name is a JSON string on one line, and not empty, as in "unit cost".';
    throw this.error({ start }, fault);
  }

  #symbol(start: number): Lexeme {
    const text = this.#text;
    if (matchAt(REFUSED, text, start)) {
      const [, fault] = REFUSALS.find(([pattern]) => matchAt(pattern, text, start))!;
      throw this.error({ start }, fault);
    }
    const symbol = SYMBOLS.get(text.slice(start, start + 2)) ?? SYMBOLS.get(text[start]);
    if (symbol) return symbol;
    const point = text.codePointAt(start)!;
    const code = `U+${point.toString(16).toUpperCase().padStart(4, "0")}`;
    const fault = `the character ${shown(String.fromCodePoint(point))} (${code}) has no meaning ` +
      'here. Remove it, or put the name that holds it in "double quotes".';
    throw this.error({ start }, fault);
  }
}
