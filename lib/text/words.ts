/** The format's vocabulary: what a name looks like, and which words mean something. */
import { LINE_ENDS, matchAt } from "../internal.ts";

/** The parts of a model. `unsupported` stands for CPLEX's and Gurobi's other sections. */
export type Section =
  | "minimize"
  | "maximize"
  | "constraints"
  | "bounds"
  | "unsupported"
  | "general"
  | "binary"
  | "end";

const SPELLINGS: Record<Section, string> = {
  minimize: "minimi[sz]e|minimum|min",
  maximize: "maximi[sz]e|maximum|max",
  constraints: String
    .raw`subj(?:ect|\.)?[ \t\xa0]*to|such[ \t\xa0]+that|s\. ?t\.?|st\.?|constraints`,
  bounds: "bounds?",
  unsupported: "semi-?continuous|semi-?integers?|semis?|sos[12]?|pwlobj|" +
    "(?:lazy|general) +constraints|user +cuts",
  general: "generals?|gen|integers?|int",
  binary: "binary|binaries|bin",
  end: "end",
};
const SECTIONS = Object.keys(SPELLINGS) as Section[];

/** Spaces within a line. */
export const BLANKS = String.raw`[^\S${LINE_ENDS}]*`;
export const COLON = new RegExp(`${BLANKS}:`, "y");

const LETTER = String.raw`(?:[\p{L}\p{M}\p{Nd}₀-₉_#$@'~{}&%?|\x60]|!(?!=))`;
/** A dot belongs to a name only inside it, so that a full stop cannot make a new variable. */
const TAIL = String.raw`(?:\.?${LETTER}){0,255}`;
const INDEX = String.raw`[\p{L}\p{M}\p{Nd}_.,']{1,255}`;
const BRACKETED = String.raw`\[[-~&%\p{L}\p{M}\p{Nd}_.,']{1,255}\]`;

const STEM = new RegExp(String.raw`~?[\p{L}_]${TAIL}`, "uy");
const SUBSCRIPTS = new RegExp(String.raw`(?:(?:\(${INDEX}\)|${BRACKETED})${TAIL}){1,16}`, "uy");
const KEYWORD = new RegExp(
  `(?:${SECTIONS.map((section) => `(${SPELLINGS[section]})`).join("|")})(?!\\.?${LETTER})`,
  "iuy",
);
const FUNCTION =
  /^(?:abs|sqrt|exp|ln|log(?:2|10)?|a?(?:sin|cos|tan)h?|pow|sum|floor|ceil|round|m(?:in|ax)(?:imi[sz]e|imum)?)$/i;

/** The name at `start`, with subscripts as in `x(1,2)` or `x[a]`; empty if there is none. */
export function nameAt(text: string, start: number): string {
  const stem = matchAt(STEM, text, start);
  const next = text[start + stem.length];
  if (!stem || (next !== "[" && (next !== "(" || isFunction(stem)))) return stem;
  return stem + matchAt(SUBSCRIPTS, text, start + stem.length);
}

/** The section keyword at `start`, as it is written there. */
export function keywordAt(
  text: string,
  start: number,
): { section: Section; word: string } | undefined {
  KEYWORD.lastIndex = start;
  const match = KEYWORD.exec(text);
  if (!match) return undefined;
  return { section: SECTIONS[match.indexOf(match[0], 1) - 1], word: match[0] };
}

export function isFunction(word: string): boolean {
  return FUNCTION.test(word);
}

/** The function that a word stands for before a parenthesis, if a model may use it. */
export function supportedFunction(word: string): "abs" | "max" | "min" | undefined {
  if (!/^(?:abs|m(?:ax|in)(?:imum)?)$/i.test(word)) return undefined;
  return word.slice(0, 3).toLowerCase() as "abs" | "max" | "min";
}

export function isInfinity(word: string): boolean {
  return /^(?:inf|infinity|∞)$/i.test(word);
}

/** Whether a name reads back as itself without quotes, in any release and any place. */
export function isPlainName(name: string): boolean {
  return nameAt(name, 0) === name && name === name.normalize() &&
    !/^~|[-(&%?|`!]|\[.*~/.test(name) &&
    !keywordAt(name, 0) && !isInfinity(name) &&
    !/^(?:e\d*|nan|free|subj|subject|such|lazy|user)$/i.test(name);
}
