/** The tokens of the CPLEX LP format, as other tools write it. */
import { errorAt, LINE_ENDS, matchAt, shown } from "../internal.ts";
import { cplexNameAt, isBalanced, isCplexName, isOrdinary, numberedNameAt } from "./cplex_names.ts";
import { boundedNames, isExported } from "./exported.ts";
import { numberAt, SPACE, symbolAt } from "./symbols.ts";
import { isComparison, type Lexeme, type Lexer, type Token } from "./token.ts";
import { BLANKS, COLON, isInfinity, keywordAt, type Section } from "./words.ts";

const COMMENT = new RegExp(String.raw`\\[^${LINE_ENDS}]*`, "y");
const LABEL = new RegExp(String.raw`[^\s\x85\0\ufffd\\=≤≥]{1,255}(?=${BLANKS}:)`, "y");
const SPACED_LABEL = new RegExp(String.raw`[^${LINE_ENDS}\0\ufffd\\<>=≤≥:]{1,255}(?=:)`, "y");
const LINE_IS_OVER = new RegExp(String.raw`${BLANKS}(?:[\\${LINE_ENDS}]|$)`, "y");
const COMPARISON = new RegExp(`${BLANKS}[<>=≤≥]`, "y");
const SIGN = new RegExp(`${BLANKS}[-+]`, "y");
const FREE = new RegExp(String.raw`${BLANKS}free(?!\S)`, "iy");
/** What precedes an infinity: a sign with no space, or a comparison that no lone number opens. */
const BEFORE_INFINITY = /(?:[-+]|[<>=] *[-+]? *)$/;
const BEFORE_BOUNDED = /[\n\r] *[-+]?(?:[\d.][-+\d.e]*|(?<=-)inf) <= +$/i;
const FIRST_WORD = /\S{1,400}/y;

export class CplexLexer implements Lexer {
  readonly #text: string;
  /** Whether a program wrote the text. Programs put spaces between tokens, but bend the rules for names. */
  readonly exported: boolean;
  /** The names under Bounds of such a text. */
  readonly bounded: Set<string>;
  /** The lengths of those that break the rules, by their first word, longest first. */
  readonly #irregular = new Map<string, number[]>();
  /** Where each variable first stands. */
  readonly variables = new Map<string, number>();
  /** The names of constraints that our own format takes for a comment, a keyword or more. */
  readonly oddLabels = new Map<string, number>();
  #section?: Section;
  #heading = { text: "", indent: 0 };

  constructor(text: string) {
    this.#text = text.replaceAll("\xa0", " ");
    this.exported = isExported(text);
    this.bounded = new Set(this.exported ? boundedNames(this.#text) : []);
    for (const name of this.bounded) {
      if (isCplexName(name)) continue;
      const word = matchAt(FIRST_WORD, name, 0);
      const lengths = new Set(this.#irregular.get(word)).add(name.length);
      this.#irregular.set(word, [...lengths].sort((a, b) => b - a));
    }
  }

  skipBlanks(start: number): number {
    while (true) {
      start += matchAt(SPACE, this.#text, start).length;
      const comment = matchAt(COMMENT, this.#text, start);
      if (!comment) return start;
      start += comment.length;
    }
  }

  lexemeAt(start: number, startsLine: boolean, previous?: Token): Lexeme {
    const text = this.#text;
    const heading = this.#headingAt(start, startsLine, previous);
    if (heading) return heading;
    const label = this.#labelAt(start, startsLine, previous);
    if (label) return { kind: "name", text: label, value: label };
    const name = this.#nameAt(start, previous);
    if (!name) return numberAt(text, start) ?? symbolAt(text, start);
    const value = name.normalize();
    if (matchAt(COLON, text, start + name.length)) this.#noteLabel(name, start);
    else if (!this.variables.has(value)) this.variables.set(value, start);
    return { kind: "name", text: name, value, isVariable: this.#isVariableInf(name, start) };
  }

  /** Programs do not rename a variable called `inf`, but their layout tells it from the number. */
  #isVariableInf(name: string, start: number): boolean {
    if (!this.exported || !isInfinity(name)) return false;
    const before = this.#text.slice(Math.max(0, start - 50), start);
    return !BEFORE_INFINITY.test(before) ||
      (this.#section === "bounds" && BEFORE_BOUNDED.test(before));
  }

  #nameAt(start: number, previous?: Token): string {
    const text = this.#text;
    if (this.#irregular.size > 0) {
      for (const length of this.#irregular.get(matchAt(FIRST_WORD, text, start)) ?? []) {
        const name = text.slice(start, start + length);
        if (this.bounded.has(name) && !text[start + length]?.trim()) return name;
      }
    }
    const name = cplexNameAt(text, start) || (this.exported ? numberedNameAt(text, start) : "");
    const followsNumber = previous?.kind === "number" &&
      previous.start + previous.text.length === start;
    if (name && (!isBalanced(name) || name === "/" || (followsNumber && !isOrdinary(name)))) {
      const fault = `${shown(name)} cannot be a name here, and the CPLEX format has no ratios, ` +
        "parentheses or separators.";
      throw errorAt(text, start, fault);
    }
    return name;
  }

  /** Where a constraint may start, whatever stands before a colon is its name. */
  #labelAt(start: number, startsLine: boolean, previous?: Token): string {
    if (previous?.kind !== "heading" && !(startsLine && previous?.kind !== ":")) return "";
    if (!previous || isComparison(previous.kind) || ["+", "-"].includes(previous.kind)) return "";
    const spaced = this.exported && this.#section === "constraints";
    const label = matchAt(LABEL, this.#text, start) ||
      (spaced ? matchAt(SPACED_LABEL, this.#text, start) : "");
    this.#noteLabel(label, start);
    return label;
  }

  #noteLabel(label: string, start: number): void {
    if (/^#|\/[/*]|[;<>]|^bounds$/i.test(label)) this.oddLabels.set(label, start);
  }

  #headingAt(start: number, startsLine: boolean, previous?: Token): Lexeme | undefined {
    const text = this.#text;
    const keyword = keywordAt(text, start);
    if (!keyword || keyword.word.length < this.#nameAt(start, previous).length) return undefined;
    const { section, word } = keyword;
    const colon = matchAt(COLON, text, start + word.length);
    const heads = !previous ||
      (colon
        ? this.#headsWithColon(start + word.length + colon.length, previous)
        : this.#heads(section, word, start, startsLine, previous));
    if (!heads) return undefined;
    this.#section = section;
    this.#heading = { text: word, indent: this.#indentAt(start) };
    return { kind: "heading", text: word + colon, value: section };
  }

  #headsWithColon(end: number, previous: Token): boolean {
    if (this.#section !== "constraints") {
      return !/^m/.test(previous.value) || previous.kind !== "heading";
    }
    return this.#endsLine(end);
  }

  /** A keyword starts its line. Anywhere else, or before an operator, it is a variable. */
  #heads(
    section: Section,
    word: string,
    start: number,
    startsLine: boolean,
    previous: Token,
  ): boolean {
    const text = this.#text, end = start + word.length;
    if (section === "end" && this.skipBlanks(end) === text.length) return true;
    if (this.#labelAt(start, startsLine, previous) && this.#section === "constraints") return false;
    if (/[\s-]/.test(word)) return true;
    if (this.#section === "general" || this.#section === "binary") {
      return this.#headsInList(word, start, startsLine);
    }
    if (!startsLine || matchAt(COMPARISON, text, end)) return false;
    if (this.#section === "bounds" && matchAt(FREE, text, end)) return false;
    if (!matchAt(SIGN, text, end)) return true;
    return section === "bounds" || (section === "constraints" && this.#section !== "constraints");
  }

  /** In a list of names, only the layout tells a variable called `bin` from the keyword. */
  #headsInList(word: string, start: number, startsLine: boolean): boolean {
    const isVariable = this.variables.has(word);
    if (!isVariable && !this.exported) return true;
    if (!startsLine || this.#indentAt(start) > this.#heading.indent) return false;
    if (!isVariable) return true;
    // PuLP and CBC indent no list, but spell their keywords in one way.
    if (this.exported) return /^[a-z]/.test(this.#heading.text) || /^(?:Binaries|SOS)$/.test(word);
    const fault = `${shown(word)} could be that variable or a keyword. Indent the variable, or ` +
      "spell the keyword another way.";
    throw errorAt(this.#text, start, fault);
  }

  #endsLine(start: number): boolean {
    LINE_IS_OVER.lastIndex = start;
    return LINE_IS_OVER.test(this.#text);
  }

  #indentAt(start: number): number {
    let from = start;
    while (this.#text[from - 1] === " " || this.#text[from - 1] === "\t") from--;
    return start - from;
  }
}
