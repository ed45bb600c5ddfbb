/** Which format a text is read in, and what to say where the two would differ. */
import { type ProblemBuilder, RatioError } from "../../mod.ts";
import { errorAt, shown } from "../internal.ts";
import { CplexLexer } from "./cplex_lexer.ts";
import { isCplexName, isOrdinary, operandsOf } from "./cplex_names.ts";
import { isExported, isMps } from "./exported.ts";
import { ModelReader, type Rules } from "./model_reader.ts";
import { RatioLexer } from "./ratio_lexer.ts";
import { Scanner } from "./scanner.ts";
import type { Lexer } from "./token.ts";
import { Warnings } from "./warnings.ts";
import { supportedFunction } from "./words.ts";

export interface Reading {
  problem: ProblemBuilder;
  warnings: Warnings;
  cplex: boolean;
  /** Whether the text has a function, a power or a sum constraint. */
  hasCompoundForms: boolean;
}

const FLAG = '--format cplex (format: "cplex")';
/** A line that is a comment to us, and a named constraint to CPLEX. */
const HASH_CONSTRAINT = /^[ \t]{0,100}(?=#[^\s:]{1,255}:.{0,10000}[<>=])/m;

export function readAsCplex(text: string): Reading {
  const reading = attempt(() => readCplex(text, true));
  if (reading instanceof RatioError) throw mpsError(text) ?? reading;
  return reading;
}

/**
 * Our own format comes first, so that what it accepts never changes its meaning. What it refuses is
 * read as CPLEX would read it, unless that could hide a slip. Tools write no functions or sums of
 * ratios, so in their files `abs(1)` and `A/B + C <= 1` hold names if they can.
 */
export function readEitherFormat(text: string): Reading {
  const own = attempt(() => read(text, new RatioLexer(text), { cplex: false, wary: true }));
  if (!(own instanceof RatioError) && !(own.hasCompoundForms && isExported(text))) return own;
  const other = attempt(() => readCplex(text, false));
  if (!(other instanceof RatioError)) return other;
  if (!(own instanceof RatioError)) return own;
  if (!(attempt(() => readCplex(text, true)) instanceof RatioError)) {
    own.message += ` If this is a plain CPLEX LP file, use ${FLAG}.`;
    throw own;
  }
  // In a tool's file, the reading that got further has met the real fault.
  const further = (other.line! - own.line! || other.column! - own.column!) > 0;
  throw mpsError(text) ?? (isExported(text) && further ? other : own);
}

/** For a text that our own format has read: warns if CPLEX would read it too, but otherwise. */
export function warnIfCplexDiffers(text: string, warnings: Warnings): void {
  const place = attempt(() => firstDifference(text));
  if (!place) return;
  if (
    !(place instanceof RatioError) && !(attempt(() => readCplex(text, true)) instanceof RatioError)
  ) {
    const fault = `CPLEX would read ${shown(place.word)} as one name, but here it is ` +
      `${place.meaning}. For the former, use ${FLAG}.`;
    return warnings.add("format", place, fault);
  }
  const line = HASH_CONSTRAINT.exec(text);
  if (!line) return;
  const fault = "this line is read as a comment, though CPLEX would read a constraint. For that, " +
    `use ${FLAG}; for a comment, put a space after the #.`;
  warnings.add("format", { start: line.index + line[0].length }, fault);
}

function firstDifference(
  text: string,
): { start: number; word: string; meaning: string } | undefined {
  const own = new Scanner(text, new RatioLexer(text), new Warnings());
  const cplex = new Scanner(text, new CplexLexer(text), new Warnings());
  while (true) {
    const [a, b] = [own.take(), cplex.take()];
    if (a.start !== b.start || a.text.length !== b.text.length || a.kind !== b.kind) {
      const meaning = a.kind === "eof" || a.start > b.start
        ? "the start of a comment"
        : a.kind === "heading"
        ? "a keyword"
        : a.kind === "|(" || supportedFunction(a.text)
        ? "a function. If that is meant, put a space inside it"
        : b.text.includes("/")
        ? "a division. If that is meant, put spaces around the /"
        : "not";
      return { start: b.start, word: b.text, meaning };
    }
    if (a.kind === "eof") return undefined;
  }
}

function read(text: string, lexer: Lexer, rules: Rules): Reading {
  const warnings = new Warnings();
  const reader = new ModelReader(new Scanner(text, lexer, warnings), rules);
  const problem = reader.read();
  return { problem, warnings, cplex: rules.cplex, hasCompoundForms: reader.hasCompoundForms };
}

/** Unless the format was `asked` for, a name that could be something else is refused or reported. */
function readCplex(text: string, asked: boolean): Reading {
  const lexer = new CplexLexer(text);
  const { exported, bounded, variables, oddLabels } = lexer;
  const reading = read(text, lexer, { cplex: true, wary: !asked && !exported });
  function report(name: string, start: number, isDoubtful: boolean): void {
    if (isDoubtful) {
      throw errorAt(
        text,
        start,
        `${
          shown(name)
        } could be one name or an expression. Rename it, or put spaces between its parts.`,
      );
    }
    reading.warnings.add("name", { start }, `${shown(name)} is read as one name.`);
  }
  for (const [name, start] of variables) {
    if (asked ? isCplexName(name) : isOrdinary(name)) continue;
    const found = operandsOf(name).map((operand) => variables.has(operand));
    const isExpression = found.includes(true) && !(bounded.has(name) && found.includes(false));
    report(name, start, !exported || isExpression);
  }
  if (!asked) { for (const [name, start] of oddLabels) report(name, start, !exported); }
  return reading;
}

function mpsError(text: string): RatioError | undefined {
  if (!isMps(text)) return undefined;
  const fault = "this is the MPS format, which is not read. Convert it to the LP format, as with " +
    "GLPK: glpsol --freemps model.mps --check --wlp model.lp";
  return errorAt(text, 0, fault);
}

function attempt<Result>(action: () => Result): Result | RatioError {
  try {
    return action();
  } catch (error) {
    if (error instanceof RatioError) return error;
    throw error;
  }
}
