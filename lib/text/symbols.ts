/** Spaces, numbers and operators, which both formats spell alike. */
import { errorAt, matchAt, shown } from "../internal.ts";
import type { Lexeme, Token } from "./token.ts";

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
export const SPACE = /[\s\x85\u200b\x1a]+/y;
export const NUMBER = /(?:\d+\.?\d*|\.\d+)(?:[eE][-+−–]?\d+)?/y;
const NUMBER_GOES_ON = /[.,_'’٫]\d[\d.,_'’]*/y;

export function numberAt(source: string, start: number): Lexeme | undefined {
  const text = matchAt(NUMBER, source, start);
  if (!text) return undefined;
  const rest = matchAt(NUMBER_GOES_ON, source, start + text.length);
  if (!rest) return { kind: "number", text, value: text.replace(/[−–]/, "-") };
  const cause = rest.includes(",")
    ? "has a comma, which could be a decimal comma or separate thousands"
    : "is not a number";
  const remedy = "Write numbers as in 1234.5, with a decimal point and no separators.";
  throw errorAt(source, start, `${shown(text + rest)} ${cause}. ${remedy}`);
}

export function symbolAt(text: string, start: number): Lexeme {
  if (matchAt(REFUSED, text, start)) {
    const [, fault] = REFUSALS.find(([pattern]) => matchAt(pattern, text, start))!;
    throw errorAt(text, start, fault);
  }
  const symbol = SYMBOLS.get(text.slice(start, start + 2)) ?? SYMBOLS.get(text[start]);
  if (symbol) return symbol;
  const point = text.codePointAt(start)!;
  const code = `U+${point.toString(16).toUpperCase().padStart(4, "0")}`;
  const fault = `the character ${shown(String.fromCodePoint(point))} (${code}) has no meaning ` +
    'here. Remove it, or put the name that holds it in "double quotes".';
  throw errorAt(text, start, fault);
}
