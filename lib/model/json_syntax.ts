/** `JSON.parse` often gives no place for a fault, and lets a repeated key replace the first. */
import { shown } from "../errors.ts";
import { errorAt, matchAt } from "./place.ts";

const SPACE = /[ \t\r\n]+/y;
const STRING = /"(?:[ !#-[\]-\uffff]|\\["\\/bfnrt]|\\u[\da-fA-F]{4}){0,100000}"/y;
const LITERAL = /(?:-?(?:0|[1-9]\d*)(?:\.\d+)?(?:[eE][-+]?\d+)?|true|false|null)(?![\w.])/y;
const WORD = /[^\s,:[\]{}]{1,41}|[^]/uy;

const HINTS: [RegExp, string][] = [
  [/^(?:\/[/*]|#)/, "JSON has no comments."],
  [/^['“”„‘’]/, 'JSON needs straight "double quotes".'],
  [/^[-+]?(?:inf|nan)/i, "JSON has only finite numbers; for no bound, write null."],
  [/^[-+−.\d]/, "Write numbers as in -1234.5, with a decimal point and no separators."],
  [/^\s/, "This space is not a plain one."],
];

/** Parses strict JSON. An error gives the line, the column and the cause. */
export function parseJson(text: string): unknown {
  /** The keys of each open object, and null for each open array. */
  const open: (Set<string> | null)[] = [];
  let at = 0;

  function take(pattern: RegExp | string): string {
    at += matchAt(SPACE, text, at).length;
    const token = typeof pattern !== "string"
      ? matchAt(pattern, text, at)
      : text[at] === pattern
      ? pattern
      : "";
    at += token.length;
    return token;
  }
  function fail(expected: string): never {
    const found = matchAt(WORD, text, at);
    const trailing = /^[\]}]/.test(found) && text.slice(0, at).trimEnd().endsWith(",");
    const hint = trailing
      ? "Remove the comma before it."
      : HINTS.find(([pattern]) => pattern.test(found))?.[1] ?? "";
    const what = found ? shown(found) : "the end of the text";
    throw errorAt(text, at, `expected ${expected}, but found ${what}. ${hint}`.trimEnd());
  }
  function takeKey(keys: Set<string>): void {
    const token = take(STRING) || fail("a key in double quotes");
    const key: string = JSON.parse(token);
    if (keys.has(key)) {
      throw errorAt(text, at - token.length, `the key ${shown(key)} appears twice. Keep one.`);
    }
    keys.add(key);
    if (!take(":")) fail("a colon");
  }

  do {
    const keys = open.at(-1);
    if (keys) takeKey(keys);
    const bracket = take("{") || take("[");
    if (!bracket) take(LITERAL) || take(STRING) || fail("a JSON value");
    else if (!take(bracket === "{" ? "}" : "]")) {
      open.push(bracket === "{" ? new Set() : null);
      continue;
    }
    while (open.length > 0 && !take(",")) {
      const close = open.pop() ? "}" : "]";
      if (!take(close)) fail(`a comma or ${close}`);
    }
  } while (open.length > 0);
  if (take(SPACE) || at < text.length) fail("the end of the text");
  return JSON.parse(text);
}
