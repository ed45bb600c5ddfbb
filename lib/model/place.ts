import { type ErrorCode, RatioError } from "../errors.ts";

/** The characters that end a line, for use in a character class. */
export const LINE_ENDS = String.raw`\n\r\x85\u2028\u2029`;

/** An error at an offset of a text. Lines and columns count from 1, and columns in characters. */
export function errorAt(
  text: string,
  offset: number,
  fault: string,
  code: ErrorCode = "invalid_input",
): RatioError {
  let line = 1;
  let start = text.startsWith("\ufeff") ? 1 : 0;
  for (const end of text.slice(0, offset).matchAll(new RegExp(`\r\n|[${LINE_ENDS}]`, "g"))) {
    line++;
    start = end.index + end[0].length;
  }
  let column = 1;
  for (let k = start; k < offset; k += text.codePointAt(k)! > 0xffff ? 2 : 1) column++;
  return new RatioError(code, `Line ${line}, column ${column}: ${fault}`, { line, column });
}

/** What a sticky pattern matches at `start`; empty if nothing. */
export function matchAt(pattern: RegExp, text: string, start: number): string {
  pattern.lastIndex = start;
  return pattern.test(text) ? text.slice(start, pattern.lastIndex) : "";
}
