/** The text reader on damaged files: it gives a problem or a located error, and nothing else. */
import { assert, assertEquals } from "@std/assert";
import { RatioError } from "../../mod.ts";
import { formatProblem, parseProblem } from "../../lib/text/mod.ts";
import { dice } from "./random_problems.ts";

const SAMPLES = ["models", "cplex", "exported"].flatMap((folder) => {
  const url = new URL(`../fixtures/${folder}/`, import.meta.url);
  return [...Deno.readDirSync(url)].map(({ name }) => name).filter((name) => name.endsWith(".lp"))
    .sort().map((name) => Deno.readTextFileSync(new URL(name, url)));
});
const PIECES = [
  ...String
    .raw`+ - * / ( ) [ ] < <= >= = : , ; \ " # // /* */ ^ . % & ~ ! | 0 1 2e3 1e30 -1e30 1e999
    1e-999 x e inf -inf nan free max st bounds gen bin semi end c: 2nd ≤ é 𝑥
    abs abs( max( min( ^2 ^1 ** ² |x| /y`.split(/\s+/),
  ...[" ", "\n", "\n ", "\r\n", "\t", "\0", "\ufffd", "\ud800", "\u2028"],
];

/** One of the sample files, with up to three slips of typing, cutting or pasting. */
export function mutatedText(seed) {
  const { int, pick } = dice(seed);
  let text = pick(SAMPLES);
  for (let count = int(1, 3); count > 0; count--) {
    const at = int(0, text.length), lines = text.split("\n"), line = int(0, lines.length - 1);
    const spliced = (cut, insert) => text.slice(0, at) + insert + text.slice(at + cut);
    text = pick([
      () => spliced(int(0, 4), pick(PIECES)),
      () => spliced(0, ` ${pick(PIECES)} `),
      () => spliced(int(1, 12), ""),
      () => spliced(0, pick(PIECES).repeat(int(2, 600))),
      () => text.slice(0, at),
      () => text.replaceAll(pick(text.split(/\s+/)) || "x", pick(PIECES)),
      () => lines.toSpliced(line, 1).join("\n"),
      () => lines.toSpliced(line, 0, pick(pick([text, pick(SAMPLES)]).split("\n"))).join("\n"),
    ])();
  }
  return text;
}

/** Gives "read" or "refused". Throws if a place is not in the text, or a problem does not survive writing. */
export function answersOrLocates(text, format) {
  function assertPlaced({ line, column, message }) {
    const { length } = text.split(/\r\n|[\n\r\x85\u2028\u2029]/)[line - 1];
    assert(column >= 1 && column <= length + 1, message);
    assert(message.startsWith(`Line ${line}, column ${column}: `), message);
  }
  let builder;
  try {
    builder = parseProblem(text, { format, onWarning: assertPlaced });
  } catch (error) {
    assert(error instanceof RatioError, error.stack);
    assertPlaced(error);
    return "refused";
  }
  assertEquals(parseProblem(formatProblem(builder)).toJSON(), builder.toJSON());
  return "read";
}

/** Checks one mutated file with no format and as CPLEX, and gives the two outcomes. */
export function checkMutatedText(seed) {
  const text = mutatedText(seed);
  try {
    return [undefined, "cplex"].map((format) => answersOrLocates(text, format));
  } catch (cause) {
    throw new Error(`Seed ${seed}, on ${JSON.stringify(text)}: ${cause.message}`, { cause });
  }
}
