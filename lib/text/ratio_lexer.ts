/** The tokens of our own format, which has ratios, quoted names and four kinds of comment. */
import { errorAt, LINE_ENDS, matchAt, shown } from "../internal.ts";
import { numberAt, SPACE, symbolAt } from "./symbols.ts";
import type { Lexeme, Lexer, Token } from "./token.ts";
import { BLANKS, COLON, keywordAt, nameAt, type Section, supportedFunction } from "./words.ts";

const LINE_COMMENT = new RegExp(String.raw`(?:\\|#|//)[^${LINE_ENDS}]*`, "y");
const QUOTED = new RegExp(String.raw`"(?:[^"\\${LINE_ENDS}]|\\.){0,100000}"`, "y");
const SIGN = new RegExp(`${BLANKS}[-+−–]`, "y");
const OPERATOR = new RegExp(String.raw`${BLANKS}(?:[*×·⋅÷<>=≤≥),[^²³]|/(?![/*])|free\b)`, "iy");
const CALL = new RegExp(String.raw`${BLANKS}\(`, "y");
const POWER = /\^|\*\*/y;
const SUPERSCRIPT = /⁻?[⁰¹²³⁴-⁹]+/y;
const COMPARISON_ON_LINE = new RegExp(String.raw`[^\\${LINE_ENDS}<>=≤≥]{0,1000}[<>=≤≥]`, "y");
/** A line that starts with a product's sign or a comma goes on with the one above. */
const LABEL = /(?![*×·⋅/÷,])[^\s\x85\u200b\0\ufffd\\#:;"<>=≤≥≦≧⩽⩾]{1,255}(?=:)/y;

function endsOperand({ kind }: Token): boolean {
  return ["name", "number", ")", ")|", "superscript", ";", "heading"].includes(kind);
}

function powerAt(source: string, start: number): Lexeme | undefined {
  const sign = matchAt(POWER, source, start);
  if (sign) return { kind: "^", text: sign, value: sign };
  const text = matchAt(SUPERSCRIPT, source, start);
  if (!text) return undefined;
  return { kind: "superscript", text, value: text.replace("⁻", "-").normalize("NFKC") };
}

export class RatioLexer implements Lexer {
  readonly #text: string;
  #section?: Section;
  /** The parentheses that are open. */
  #depth = 0;
  /** The bars that are open. */
  #bars = 0;
  #hasBars = false;
  /** The first name that holds a bar. */
  #barred?: { name: string; start: number };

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
      this.#word(start, startsLine, previous) ?? this.#quoted(start) ??
      this.#bar(start, previous) ?? powerAt(text, start) ?? symbolAt(text, start);
  }

  #bar(start: number, previous?: Token): Lexeme | undefined {
    if (this.#text[start] !== "|") return undefined;
    const closes = this.#bars > 0 && endsOperand(previous!);
    this.#bars += closes ? -1 : 1;
    this.#hasBars = true;
    this.#refuseMixedBars();
    return { kind: closes ? ")|" : "|(", text: "|", value: "|" };
  }

  /** Between bars, a bar ends a name. Elsewhere it is part of one. */
  #nameAt(start: number): string {
    const name = nameAt(this.#text, start);
    if (!name.includes("|")) return name;
    if (this.#bars > 0) return nameAt(name.split("|", 1)[0], 0);
    this.#barred ??= { name, start };
    this.#refuseMixedBars();
    return name;
  }

  #refuseMixedBars(): void {
    if (!this.#hasBars || !this.#barred) return;
    const fault = `${shown(this.#barred.name)} could be a name or hold a bar of an absolute ` +
      "value. Write abs(…), or put the name in double quotes.";
    throw errorAt(this.#text, this.#barred.start, fault);
  }

  /** Between constraints, the word before a colon is a name whatever it holds: `1st_shift:`. */
  #label(start: number, previous?: Token): Lexeme | undefined {
    if (
      this.#section !== "constraints" || this.#depth + this.#bars > 0 || !endsOperand(previous!)
    ) return;
    const text = matchAt(LABEL, this.#text, start);
    if (!text || /\/[/*]/.test(text) || keywordAt(this.#text, start)?.word === text) return;
    return { kind: "name", text, value: text };
  }

  #word(start: number, startsLine: boolean, previous?: Token): Lexeme | undefined {
    const name = this.#nameAt(start);
    if (!name) return undefined;
    const keyword = keywordAt(this.#text, start);
    if (
      keyword && keyword.word.length >= name.length &&
      !this.#calls(name, start, startsLine, previous)
    ) {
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

  /** Whether `max` or `min` is the function, and starts neither the objective nor a second one. */
  #calls(name: string, start: number, startsLine: boolean, previous?: Token): boolean {
    if (!previous || !supportedFunction(name)) return false;
    if (!matchAt(CALL, this.#text, start + name.length)) return false;
    return !startsLine || this.#section === "constraints" || previous.kind === "heading" ||
      !endsOperand(previous);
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
