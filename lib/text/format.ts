import { RatioError } from "../errors.ts";
import type { ProblemBuilder } from "../model/builder.ts";
import { Draft } from "../model/draft.ts";
import { coefficient, type Form } from "../model/form.ts";
import type { Problem } from "../model/json.ts";
import type { Fraction, Model } from "../model/model.ts";
import { TEXT_LIMITS } from "./limits.ts";
import { isPlainName } from "./words.ts";

const LINE_WIDTH = 80;

/**
 * Writes a problem as text that {@link parseProblem} reads back to the same problem, with the same
 * order of variables and exactly the same numbers. Variables without names become x1, x2, ….
 *
 * @example
 * ```ts
 * import { assertEquals } from "@std/assert";
 * import { ratioProblem } from "../../mod.ts";
 * import { formatProblem } from "./mod.ts";
 *
 * const text = formatProblem(ratioProblem().ratio([2, -1], 5, [0, 1], 3).subjectTo([[1, 1]], [4]));
 * assertEquals(text.split("\n"), [
 *   "Minimize",
 *   " obj: (2 x1 - x2 + 5) / (x2 + 3)",
 *   "Subject To",
 *   " c1: x1 + x2 <= 4",
 *   "End",
 *   "",
 * ]);
 * ```
 */
export function formatProblem(problem: ProblemBuilder | Problem): string {
  const draft = new Draft();
  draft.read(isBuilder(problem) ? problem.toJSON() : problem);
  const model = draft.snapshot();
  const names = Array.from(model.lower, (_, j) => written(model.names?.[j] ?? `x${j + 1}`));
  const isBinary = (j: number): boolean => model.lower[j] === 0 && model.upper[j] === 1;
  const binaries = new Set(model.integers.filter(isBinary));
  const generals = model.integers.filter((j) => !binaries.has(j));
  const terms = new TermWriter(names, !appearInOrder(model));

  const objective = [
    ...model.ratios.map((ratio) => terms.ratio(ratio)),
    ...model.linear ? [terms.affine(model.linear)] : [],
  ];
  const rows = [
    ...model.rows.map(({ form, op }) => [...terms.linear(form), `${op} ${-form.constant}`]),
    ...model.limits.map((limit) => [...terms.ratio(limit), `${limit.op} ${limit.value}`]),
  ];
  const lines = [
    model.sense === 1 ? "Minimize" : "Maximize",
    ...objective.flatMap(([first, ...rest], k) =>
      k === 0 ? wrapped([`obj: ${first}`, ...rest]) : wrapped([joined(first), ...rest], "    ")
    ),
    ...section("Subject To", rows.flatMap((row, k) => wrapped([`c${k + 1}:`, ...row]))),
    ...section("Bounds", names.flatMap((name, j) => binaries.has(j) ? [] : bound(model, name, j))),
    ...section("General", wrapped(generals.map((j) => names[j]))),
    ...section("Binary", wrapped([...binaries].map((j) => names[j]))),
    "End\n",
  ];
  if (lines.reduce((length, line) => length + line.length + 1, -1) > TEXT_LIMITS.characters) {
    const fault = `The text would be longer than ${TEXT_LIMITS.characters} characters.`;
    throw new RatioError("too_large", `${fault} Use the JSON form.`);
  }
  return lines.join("\n");
}

function isBuilder(problem: ProblemBuilder | Problem): problem is ProblemBuilder {
  return typeof (problem as ProblemBuilder | null)?.toJSON === "function";
}

function written(name: string): string {
  if (isPlainName(name)) return name;
  const escaped = (end: string): string => `\\u${end.charCodeAt(0).toString(16).padStart(4, "0")}`;
  return JSON.stringify(name).replace(/[\x85\u2028\u2029]/g, escaped);
}

/** Whether the non-zero terms alone bring up every variable, and in the right order. */
function appearInOrder({ n, ratios, linear, rows, limits }: Model): boolean {
  const parts = ({ numerator, denominator }: Fraction): Form[] => [numerator, denominator];
  const forms = [ratios.flatMap(parts), linear ?? [], rows.map((row) => row.form)].flat();
  let seen = 0;
  for (const { indices, values } of forms.concat(limits.flatMap(parts))) {
    for (let k = 0; k < indices.length; k++) {
      if (values[k] !== 0 && indices[k] >= seen && indices[k] !== seen++) return false;
    }
  }
  return seen === n;
}

/** Writes forms as lists of pieces, between which a line may break. */
class TermWriter {
  readonly #names: string[];
  /** Whether the next form lists every variable, zeros included, to fix their order. */
  #listsAll: boolean;

  constructor(names: string[], listsAll: boolean) {
    this.#names = names;
    this.#listsAll = listsAll;
  }

  /** The terms without the constant. They name a variable even if all are zero. */
  linear(form: Form): string[] {
    return this.#pieces(form, 0, true);
  }

  affine(form: Form): string[] {
    return this.#pieces(form, form.constant, false);
  }

  ratio({ numerator, denominator }: Fraction): string[] {
    const above = this.affine(numerator);
    // A denominator that names no variable would read back as a plain division.
    const [first, ...rest] = grouped(this.#pieces(denominator, denominator.constant, true));
    return [...above.length > 1 ? grouped(above) : above, `/ ${first}`, ...rest];
  }

  #pieces(form: Form, constant: number, needsVariable: boolean): string[] {
    const indices = this.#listsAll
      ? [...this.#names.keys()]
      : [...form.indices].filter((_, k) => form.values[k] !== 0);
    this.#listsAll = false;
    if (needsVariable && indices.length === 0) indices.push(0);
    const pieces = indices.map((j) => term(coefficient(form, j), this.#names[j]));
    if (constant !== 0 || pieces.length === 0) pieces.push(term(constant));
    return pieces.map((piece, k) => k === 0 ? piece : joined(piece));
  }
}

function term(value: number, name?: string): string {
  if (name === undefined) return `${value}`;
  return value === 1 ? name : value === -1 ? `-${name}` : `${value} ${name}`;
}

/** A piece as it is written after another. */
function joined(piece: string): string {
  return piece.startsWith("-") ? `- ${piece.slice(1)}` : `+ ${piece}`;
}

function grouped(pieces: string[]): string[] {
  if (pieces.length === 1 && !/^-| /.test(pieces[0])) return pieces;
  pieces[0] = `(${pieces[0]}`;
  pieces[pieces.length - 1] += ")";
  return pieces;
}

function bound({ lower, upper }: Model, name: string, j: number): string[] {
  const [l, u] = [lower[j], upper[j]];
  if (l === u) return [` ${name} = ${l}`];
  if (u === Infinity) {
    return l === 0 ? [] : [l === -Infinity ? ` ${name} free` : ` ${name} >= ${l}`];
  }
  return [` ${l === -Infinity ? "-inf" : l} <= ${name} <= ${u}`];
}

function wrapped(pieces: string[], indent = " "): string[] {
  const lines: string[] = [];
  for (const piece of pieces) {
    const last = lines.length - 1;
    if (last >= 0 && lines[last].length + piece.length < LINE_WIDTH) lines[last] += ` ${piece}`;
    else lines.push((last < 0 ? indent : "      ") + piece);
  }
  return lines;
}

function section(heading: string, lines: string[]): string[] {
  return lines.length > 0 ? [heading, ...lines] : [];
}
