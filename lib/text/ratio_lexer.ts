/** The tokens of our own format, which has ratios, quoted names and four kinds of comment. */
import { errorAt, LINE_ENDS, matchAt, shown } from "../internal.ts";
import { numberAt, SPACE, symbolAt } from "./symbols.ts";
import type { Lexeme, Lexer, Token } from "./token.ts";
import { BLANKS, COLON, keywordAt, nameAt, type Section } from "./words.ts";

const LINE_COMMENT = new RegExp(String.raw`(?:\\|#|//)[^${LINE_ENDS}]*`, "y");
const QUOTED = new RegExp(String.raw`"(?:[^"\\${LINE_ENDS}]|\\.){0,100000}"`, "y");
const SIGN = new RegExp(`${BLANKS}[-+−–]`, "y");
const OPERATOR = new RegExp(String.raw`${BLANKS}(?:[*×·⋅÷<>=≤≥),[]|/(?![/*])|free\b)`, "iy");
const COMPARISON_ON_LINE = new RegExp(String.raw`[^\\${LINE_ENDS}<>=≤≥]{0,1000}[<>=≤≥]`, "y");
/** A line that starts with a product's sign or a comma goes on with the one above. */
const LABEL = /(?![*×·⋅/÷,])[^\s\x85\u200b\0\ufffd\\#:;"<>=≤≥≦≧⩽⩾]{1,255}(?=:)/y;

function endsOperand({ kind }: Token): boolean {
  return ["name", "number", ")", ";", "heading"].includes(kind);
}

export class RatioLexer implements Lexer {
  readonly #text: string;
  #section?: Section;
  /** The parentheses that are open. */
  #depth = 0;

  constructor(text: string) {
    this.#text = text;
  }

  skipBlanks(start: number): number {
    const text = this.#text;
    while (true) {
      start += matchAt(SPACE, text, start).length;
      if (text.startsWith("/*", start)) {
        const end = text.indexOf("*/", start + 2);
        if (end < 0) {
          throw errorAt(this.#text, start, "this comment is never closed. End it with */.");
        }
        start = end + 2;
        continue;
      }
      const comment = matchAt(LINE_COMMENT, text, start);
      if (!comment) return start;
      if (/^\/\/ *\(/.test(comment) && /\) *$/.test(text.slice(Math.max(0, start - 9), start))) {
        const fault = "// could be a division or a comment. Divide with /, or comment with \\.";
        throw errorAt(this.#text, start, fault);
      }
      start += comment.length;
    }
  }

  lexemeAt(start: number, startsLine: boolean, previous?: Token): Lexeme {
    const text = this.#text;
    if (previous?.kind === "(") this.#depth++;
    if (previous?.kind === ")") this.#depth--;
    return (startsLine ? this.#label(start, previous) : undefined) ?? numberAt(text, start) ??
      this.#word(start, startsLine, previous) ?? this.#quoted(start) ?? symbolAt(text, start);
  }

  /** Between constraints, the word before a colon is a name whatever it holds: `1st_shift:`. */
  #label(start: number, previous?: Token): Lexeme | undefined {
    if (this.#section !== "constraints" || this.#depth > 0 || !endsOperand(previous!)) return;
    const text = matchAt(LABEL, this.#text, start);
    if (!text || /\/[/*]/.test(text) || keywordAt(this.#text, start)?.word === text) return;
    return { kind: "name", text, value: text };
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
    if ((!endsOperand(previous) && !startsLine) || matchAt(OPERATOR, this.#text, end)) return false;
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
    throw errorAt(this.#text, start, fault);
  }

  #quoted(start: number): Lexeme | undefined {
    if (this.#text[start] !== '"') return undefined;
    const text = matchAt(QUOTED, this.#text, start);
    try {
      const value: string = JSON.parse(text);
      if (value) return { kind: "name", text, value };
    } catch { /* Reported below, as an empty name is. */ }
    const fault = 'a quoted name is a JSON string on one line, and not empty, as in "unit cost".';
    throw errorAt(this.#text, start, fault);
  }
}
