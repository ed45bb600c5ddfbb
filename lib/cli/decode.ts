import { RatioError } from "../../mod.ts";

/** What a decoder puts in place of bytes that it cannot read. */
export const UNREADABLE = "\ufffd";

const FOREIGN: [RegExp, string][] = [
  [/^(?:\xff\xfe\0\0|\0\0\xfe\xff|[^\0]\0{3}|\0{3}[^\0])/, "in UTF-32. Save it as UTF-8"],
  // deno-lint-ignore no-control-regex -- These are the formats' magic numbers.
  [/^(?:\x1f\x8b|PK\x03\x04)/, "compressed, or a spreadsheet. Give a plain .lp or .json file"],
];

/** The text of a file in UTF-8 or UTF-16, with or without a byte-order mark. */
export function decode(bytes: Uint8Array): { text: string; damaged: boolean } {
  const head = String.fromCharCode(...bytes.subarray(0, 4));
  for (const [pattern, fault] of FOREIGN) {
    if (pattern.test(head)) throw new RatioError("invalid_input", `The file is ${fault}.`);
  }
  // Every model starts with an ASCII character, so one of its two bytes in UTF-16 is 0.
  const encoding = /^(?:\xff\xfe|[^\0]\0)/.test(head)
    ? "utf-16le"
    : /^(?:\xfe\xff|\0[^\0])/.test(head)
    ? "utf-16be"
    : "utf-8";
  try {
    return { text: new TextDecoder(encoding, { fatal: true }).decode(bytes), damaged: false };
  } catch {
    return { text: new TextDecoder(encoding).decode(bytes), damaged: true };
  }
}
