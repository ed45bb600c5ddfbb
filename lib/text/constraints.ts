/** The Subject To section. */
import type { Comparison } from "../../mod.ts";
import type { ExpressionReader } from "./expression.ts";
import { misplaced } from "./refusals.ts";
import type { Scanner } from "./scanner.ts";
import { isVacuous, readSide, type Side } from "./sides.ts";
import {
  acceptRange,
  endStatement,
  MIRRORED,
  rangeError,
  skipLabel,
  takeComparison,
  takeNames,
} from "./statement.ts";
import {
  add,
  constantSum,
  isConstant,
  isLinear,
  isOneRatio,
  negate,
  type Sum,
  variableSum,
} from "./sum.ts";
import { isBoundary, isComparison, isSign, type Token } from "./token.ts";
import type { Variables } from "./variables.ts";

/** `terms op value`. Only in a sum constraint does the constant of `terms` count. */
export interface TextRow {
  kind: "linear" | "ratio" | "sum";
  terms: Sum;
  op: Comparison;
  value: number;
}

/**
 * Reads one statement, which is several constraints if it is a range or starts with a list of
 * names, and none if its limit is infinite. `cplex` holds it to the rules of that format.
 */
export function readConstraints(
  scanner: Scanner,
  expressions: ExpressionReader,
  variables: Variables,
  cplex: boolean,
): TextRow[] {
  variables.refuseStray(scanner.token);
  const named = skipLabel(scanner);
  const first = scanner.token;
  const listed = first.kind === "name" && scanner.after(first).kind === ",";
  const empty = named && isComparison(first.kind);
  const lefts: Side[] = listed
    ? takeNames(scanner).map((name) => variableSum(variables.use(name)))
    : [empty ? constantSum(0) : readSide(scanner, expressions, "left")];
  if (scanner.token.kind === ")") endStatement(scanner);
  if (
    isBoundary(scanner.token) || (scanner.token.startsLine && !isComparison(scanner.token.kind))
  ) {
    throw scanner.error(
      first,
      `this constraint has no <=, >= or =. ${remedyFor(first, scanner.token)}`,
    );
  }
  const op = takeComparison(scanner);
  const right = readRight(scanner, expressions);
  const second = scanner.token;
  if (listed && !isConstant(right)) {
    throw scanner.error(first, "a list of variables can be compared only with a number.");
  }
  const sides = lefts.map((left) => [left, right]);
  if (acceptRange(scanner, op)) {
    const last = readRight(scanner, expressions);
    const isBetweenNumbers = isConstant(lefts[0]) && isConstant(last);
    if (!isBetweenNumbers && (listed || isLinear(right))) throw rangeError(scanner, second);
    // Moving terms across a comparison changes them, so each constraint needs its own.
    sides.push([isBetweenNumbers ? right : structuredClone(right), last]);
    if (!isConstant(last)) checkNextLine(scanner);
  } else if (!isConstant(right)) checkNextLine(scanner);
  // After a variable, as in `0 <= x, y <= 5`, a comma could also be part of a list.
  if (!isConstant(sides.at(-1)![1]) || !scanner.accept(",")) endStatement(scanner);
  if (cplex && !isConstant(sides.at(-1)![1])) {
    throw scanner.error(first, "in the CPLEX format, a constraint ends with a number.");
  }
  // Other tools write a constraint whose terms have all gone as `name: <= 5` or `name: 0 <= 5`.
  const mayBeEmpty = empty || (named && first.text === "0" && sides.length === 1);
  return sides.flatMap(([left, right]) => {
    const row = rowOf(left, op, right);
    if (isConstant(row.terms) && !mayBeEmpty) {
      throw scanner.error(first, "this constraint has no variable.");
    }
    return isVacuous(scanner, left, op, right, cplex) ? [] : [checked(scanner, row, cplex)];
  });
}

function remedyFor(first: Token, next: Token): string {
  if (next.kind === "heading" && !next.startsLine) {
    return `If "${next.text}" is a keyword, start a line with it, and list its variables after it.`;
  }
  return isSign(first)
    ? "To go on with the right side of the constraint above, end that line with the operator."
    : "Add one, or check the spelling if this is a keyword.";
}

/** A right side that is missing must not be made up from the constraint on the next line. */
function readRight(scanner: Scanner, expressions: ExpressionReader): Side {
  const { token } = scanner;
  const right = readSide(scanner, expressions, "right");
  if (!token.startsLine || !isComparison(scanner.token.kind)) return right;
  throw scanner.error(token, "the constraint before this one has no right side.");
}

function rowOf(left: Sum, op: Comparison, right: Sum): TextRow {
  if (isConstant(left) && !isConstant(right)) return rowOf(right, MIRRORED[op], left);
  const [own, limit] = [left.constant, right.constant];
  const terms = isConstant(right)
    ? left
    : add(left, negate({ ...right, constant: 0, hasLinear: right.indices.length > 0 }));
  const kind = isLinear(terms) ? "linear" : isOneRatio(terms) ? "ratio" : "sum";
  return { kind, terms, op, value: kind === "sum" ? limit : limit - own };
}

function checked(scanner: Scanner, row: TextRow, cplex: boolean): TextRow {
  const { ratios, extrema } = row.terms;
  if (extrema) {
    const fault = `${misplaced(extrema[0].kind, "in a constraint")} To limit every term, give ` +
      "each its own constraint.";
    throw scanner.error(extrema[0], fault);
  }
  if (cplex && row.kind === "sum") {
    throw scanner.error(ratios.at(-1)!, "the CPLEX format has no sums of ratios.");
  }
  return row;
}

/** After `x <= y`, a line such as `- z` could end this constraint or start the next. */
function checkNextLine(scanner: Scanner): void {
  let { token } = scanner;
  if (!isSign(token)) return;
  do {
    token = scanner.after(token);
    if (isComparison(token.kind)) return;
  } while (!token.startsLine);
  const fault =
    "this line could go on with the constraint above or start a new one. End the line " +
    "above with the operator, or name the new constraint.";
  throw scanner.error(scanner.token, fault);
}
