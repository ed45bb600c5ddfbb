import type { Comparison } from "../../mod.ts";
import { shown } from "../internal.ts";
import { isInfinity } from "./words.ts";

type Punctuation = "+" | "-" | "*" | "/" | "(" | ")" | ":" | "," | ";";
/** `^` or `**`, an exponent such as `²`, and the bars that open and close an absolute value. */
type Notation = "^" | "superscript" | "|(" | ")|";

export interface Token {
  readonly kind: "number" | "name" | "heading" | "eof" | Punctuation | Notation | Comparison;
  /** As written. */
  readonly text: string;
  /** A name without its quotes, or a heading's section. */
  readonly value: string;
  /** Set on a name such as `inf` where it is known to be a variable. */
  readonly isVariable?: boolean;
  readonly start: number;
  readonly startsLine: boolean;
  /** The next token, once it has been scanned. */
  next?: Token;
}

export type Lexeme = Pick<Token, "kind" | "text" | "value" | "isVariable">;

/** The rules by which a format cuts one text into tokens. It is asked in the text's order. */
export interface Lexer {
  /** The offset of the first character from `start` on that is no space and in no comment. */
  skipBlanks(start: number): number;
  lexemeAt(start: number, startsLine: boolean, previous?: Token): Lexeme;
}

export function isComparison(kind: Token["kind"]): kind is Comparison {
  return kind === "<=" || kind === ">=" || kind === "=";
}

export function isSign({ kind }: Token): boolean {
  return kind === "+" || kind === "-";
}

export function isInfinite({ text, isVariable }: Token): boolean {
  return !isVariable && isInfinity(text);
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
