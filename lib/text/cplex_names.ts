/** What a name looks like in the CPLEX format, and which names a person may have meant otherwise. */
import { matchAt } from "../internal.ts";
import { NUMBER } from "./symbols.ts";
import { isFunction } from "./words.ts";

/** The characters beyond ASCII that are no space, operator or sign of damage. */
const FOREIGN = String.raw`[^\0-\x9f\s\u200b\ufffd≤≦⩽≥≧⩾≠−–×·⋅÷²³∞]`;
const MARK = String.raw`[A-Za-z_"#$%&()/,;?@\x60'{}|~]|!(?!=)`;
const BRACKETED = String.raw`\[[^\][\\^*<>=\n\r\ufffd]{1,255}\]`;
const TAIL = String.raw`(?:${MARK}|[\d.]|${FOREIGN}|${BRACKETED}){0,255}`;
const NAME = new RegExp(String.raw`(?:${MARK}|\p{L})${TAIL}`, "uy");
const WORD = new RegExp(TAIL, "uy");

const ORDINARY = /^[~$@&!?]?[\p{L}_](?:[\p{L}\p{M}\p{N}_#$@'~{}&%!?|`.]|,(?=\d))*(?<!\.)$/u;
const CALL = /^(?:abs|m(?:ax|in)(?:imum)?)\((.*)\)$|^\|(.*)\|$/i;
const SUBSCRIPT = /\([^()/]*\)|\[[^\]]*\]|\{[^{}/]*\}/g;

/** The name at `start` by CPLEX's rules, with subscripts as in `x[San-Diego]`; empty if none. */
export function cplexNameAt(text: string, start: number): string {
  return matchAt(NAME, text, start);
}

/** The word at `start` if it is a number run into a name, such as `2nd`; otherwise empty. */
export function numberedNameAt(text: string, start: number): string {
  const number = matchAt(NUMBER, text, start);
  const rest = number && matchAt(WORD, text, start + number.length);
  return /^[\p{L}_#]/u.test(rest) ? number + rest : "";
}

/** Whether its parentheses pair up. Those of `(x + 1) / y` would not, if they were read as names. */
export function isBalanced(name: string): boolean {
  let depth = 0;
  for (const character of name) {
    if (character === "(") depth++;
    else if (character === ")" && --depth < 0) return false;
  }
  return depth === 0;
}

export function isCplexName(name: string): boolean {
  return cplexNameAt(name, 0) === name && isBalanced(name);
}

/** Whether a name could only be a name, unlike `x/y`, `#note`, `x,y`, `x;`, `|x|` or `sqrt(x)`. */
export function isOrdinary(name: string): boolean {
  if (name.includes("(") && isFunction(name.split("(", 1)[0])) return false;
  return ORDINARY.test(name[0] + name.slice(1).replace(SUBSCRIPT, "_"));
}

/** The variables that a name would hold if it were an expression: x and y for `2x/y` or `max(x,y)`. */
export function operandsOf(name: string): string[] {
  const inside = CALL.exec(name)?.slice(1).join("").replaceAll(",", " ");
  return (inside ?? name).replace(/^\(+|(?<=\/)\(+/g, "").split(/[-+*/\s]+/)
    .map((part) => part.replace(/^[\d.]+/, ""))
    .map((part) => isBalanced(part) ? part : part.replace(/\)$/, ""))
    .filter((part) => part !== "" && part !== name);
}
