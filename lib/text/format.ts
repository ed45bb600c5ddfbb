import { type ProblemBuilder, type ProblemInput, RatioError } from "../../mod.ts";
import { type Affine, type Fraction, type Model, modelOf } from "../internal.ts";
import { NO_BOUND, TEXT_LIMITS } from "./limits.ts";
import { joined, TermWriter } from "./term_writer.ts";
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
export function formatProblem(problem: ProblemBuilder | ProblemInput): string {
  const model = modelOf(problem);
  const names = Array.from(model.lower, (_, j) => written(model.names?.[j] ?? `x${j + 1}`));
  const isBinary = (j: number): boolean => model.lower[j] === 0 && model.upper[j] === 1;
  const binaries = new Set(model.integers.filter(isBinary));
  const generals = model.integers.filter((j) => !binaries.has(j));
  const terms = new TermWriter(names, !appearInOrder(model));

  const worst = model.worstCase
    ? terms.extremum(model.sense === 1 ? "max" : "min", model.ratios)
    : [];
  const objective = [
    ...model.worstCase ? worst : model.ratios.map((ratio) => terms.term(ratio)),
    ...model.linear ? [terms.affine(model.linear)] : [],
  ];
  const constraints = [
    ...model.constraints.map((
      { affine, op },
    ) => [...terms.linear(affine), rightSide(op, -affine.constant)]),
    ...model.ratioConstraints.map((
      limit,
    ) => [...terms.ratio(limit), rightSide(limit.op, limit.value)]),
    ...(model.sumConstraints ?? []).map((
      { ratios, linear, op, value },
    ) => [...terms.sum(ratios, linear), rightSide(op, value)]),
  ];
  const lines = [
    model.sense === 1 ? "Minimize" : "Maximize",
    ...objective.flatMap(([first, ...rest], k) =>
      k === 0
        ? wrapped([`obj: ${first}`, ...rest])
        : wrapped([k < worst.length ? first : joined(first), ...rest], "    ")
    ),
    ...section(
      "Subject To",
      constraints.flatMap((constraint, k) => wrapped([`c${k + 1}:`, ...constraint])),
    ),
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

function written(name: string): string {
  if (isPlainName(name)) return name;
  const escaped = (end: string): string => `\\u${end.charCodeAt(0).toString(16).padStart(4, "0")}`;
  return JSON.stringify(name).replace(/[\x85\u2028\u2029]/g, escaped);
}

/** Parentheses keep a huge number from being read as infinite. */
function rightSide(op: string, value: number): string {
  return Math.abs(value) < NO_BOUND ? `${op} ${value}` : `${op} (${value})`;
}

/** Whether the non-zero terms alone bring up every variable, and in the right order. */
function appearInOrder(model: Model): boolean {
  const { n, ratios, linear, constraints, ratioConstraints, sumConstraints = [] } = model;
  const parts = ({ numerator, denominator }: Fraction): Affine[] => [numerator, denominator];
  const affines = [
    ratios.flatMap(parts),
    linear ?? [],
    constraints.map((constraint) => constraint.affine),
    ratioConstraints.flatMap(parts),
    sumConstraints.flatMap((sum) => sum.ratios.flatMap(parts).concat(sum.linear ?? [])),
  ]
    .flat();
  let seen = 0;
  for (const { indices, values } of affines) {
    for (let k = 0; k < indices.length; k++) {
      if (values[k] !== 0 && indices[k] >= seen && indices[k] !== seen++) return false;
    }
  }
  return seen === n;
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
