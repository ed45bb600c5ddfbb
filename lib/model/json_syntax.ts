/** `JSON.parse` often gives no place for a fault, and lets a repeated key replace the first. */
import { shown } from "../errors.ts";
import { errorAt, matchAt } from "./place.ts";

const UNESCAPED = /[ !#-[\]-\uffff]*/y;
const ESCAPE = /\\(?:["\\/bfnrt]|u[\da-fA-F]{4})/y;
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
  checkSyntax(new Scanner(text));
  return JSON.parse(text);
}

const ARRAY = -1;

function checkSyntax(scanner: Scanner): void {
  const keys = new OpenKeys();
  /** For each open bracket: where its object's keys start, or `ARRAY`. */
  const open: number[] = [];
  do {
    const firstKey = open.at(-1) ?? ARRAY;
    if (firstKey !== ARRAY) scanner.takeKey(keys, firstKey);
    if (scanner.take("{")) {
      if (!scanner.take("}")) {
        open.push(keys.count);
        continue;
      }
    } else if (scanner.take("[")) {
      if (!scanner.take("]")) {
        open.push(ARRAY);
        continue;
      }
    } else scanner.takeScalar();
    while (open.length > 0 && !scanner.take(",")) {
      const closed = open.pop()!;
      const bracket = closed === ARRAY ? "]" : "}";
      if (!scanner.take(bracket)) scanner.fail(`a comma or ${bracket}`);
      if (closed !== ARRAY) keys.dropFrom(closed);
    }
  } while (open.length > 0);
  if (scanner.peek() !== "") scanner.fail("the end of the text");
}

/** The open objects' keys, on one stack: a set for each would let deep nesting fill the memory. */
class OpenKeys {
  readonly #keys: string[] = [];
  /** For each key on the stack, the index of its previous occurrence there, or -1. */
  readonly #previous: number[] = [];
  readonly #latest = new Map<string, number>();

  get count(): number {
    return this.#keys.length;
  }

  /** False if the key already occurs at the index `first` or later. */
  add(key: string, first: number): boolean {
    const previous = this.#latest.get(key) ?? -1;
    this.#latest.set(key, this.count);
    this.#keys.push(key);
    this.#previous.push(previous);
    return previous < first;
  }

  dropFrom(first: number): void {
    while (this.count > first) this.#latest.set(this.#keys.pop()!, this.#previous.pop()!);
  }
}

/** Steps over tokens, and copies none but the keys. */
class Scanner {
  readonly #text: string;
  #at = 0;

  constructor(text: string) {
    this.#text = text;
  }

  /** Skips white space, and gives the next character; empty at the end. */
  peek(): string {
    let next = this.#text.charAt(this.#at);
    while (next === " " || next === "\n" || next === "\r" || next === "\t") {
      next = this.#text.charAt(++this.#at);
    }
    return next;
  }

  take(mark: string): boolean {
    if (this.peek() !== mark) return false;
    this.#at++;
    return true;
  }

  takeScalar(): void {
    if (this.take('"')) this.#finishString();
    else if (!this.#skip(LITERAL)) this.fail("a JSON value");
  }

  takeKey(keys: OpenKeys, first: number): void {
    if (!this.take('"')) this.fail("a key in double quotes");
    const start = this.#at - 1;
    this.#finishString();
    const written = this.#text.slice(start + 1, this.#at - 1);
    const key: string = written.includes("\\") ? JSON.parse(`"${written}"`) : written;
    if (!keys.add(key, first)) {
      throw errorAt(this.#text, start, `the key ${shown(key)} appears twice. Keep one.`);
    }
    if (!this.take(":")) this.fail("a colon");
  }

  fail(expected: string): never {
    const [text, at] = [this.#text, this.#at];
    const found = matchAt(WORD, text, at);
    const trailing = /^[\]}]/.test(found) && text.slice(0, at).trimEnd().endsWith(",");
    const hint = trailing
      ? "Remove the comma before it."
      : HINTS.find(([pattern]) => pattern.test(found))?.[1] ?? "";
    const what = found ? shown(found) : "the end of the text";
    throw errorAt(text, at, `expected ${expected}, but found ${what}. ${hint}`.trimEnd());
  }

  /** Goes from escape to escape, since one pattern for a long string would overflow the stack. */
  #finishString(): void {
    do this.#skip(UNESCAPED); while (this.#text[this.#at] === "\\" && this.#skip(ESCAPE));
    const next = this.#text.charAt(this.#at);
    if (next === "") this.fail("a closing quote");
    if (next !== '"') {
      const fault = next === "\\"
        ? "this backslash starts no escape. For a backslash itself, write two."
        : `a string cannot hold ${shown(next)} as it is. Escape it, or close the string.`;
      throw errorAt(this.#text, this.#at, fault);
    }
    this.#at++;
  }

  #skip(pattern: RegExp): boolean {
    pattern.lastIndex = this.#at;
    if (!pattern.test(this.#text)) return false;
    this.#at = pattern.lastIndex;
    return true;
  }
}
