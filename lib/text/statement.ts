/** What constraints and bounds have in common. */
import type { Comparison } from "../../mod.ts";
import type { Scanner } from "./scanner.ts";
import { isBoundary, isComparison, type Token } from "./token.ts";

/** The comparison that holds when the two sides change places. */
export const MIRRORED = { "<=": ">=", ">=": "<=", "=": "=" } as const;

export function takeComparison(scanner: Scanner, remedy?: string): Comparison {
  const { kind } = scanner.token;
  if (!isComparison(kind)) throw scanner.expected("<=, >= or =", remedy);
  scanner.take();
  return kind;
}

/** Takes the second comparison of a range whose first is `first`, if there is one. */
export function acceptRange(scanner: Scanner, first: Comparison): boolean {
  const { token } = scanner;
  if (!isComparison(token.kind)) return false;
  if (first !== "=" && scanner.accept(first)) return true;
  throw rangeError(scanner, token);
}

export function rangeError(scanner: Scanner, at: Token): Error {
  const fault = "two comparisons must form a range between numbers, as in 1 <= x <= 5. " +
    "Otherwise give each its own line.";
  return scanner.error(at, fault);
}

/** Takes the names in `x, y, z >= 0`. */
export function takeNames(scanner: Scanner): Token[] {
  const names: Token[] = [];
  do {
    if (scanner.token.kind !== "name") throw scanner.expected("a variable");
    names.push(scanner.take());
  } while (scanner.accept(","));
  return names;
}

/** A statement ends at a line's end, a semicolon, a keyword or the next constraint's name. */
export function endStatement(
  scanner: Scanner,
  remedy = "Give each constraint its own line.",
): void {
  const { token } = scanner;
  if (scanner.accept(";") || token.startsLine || isBoundary(token) || scanner.atLabel()) return;
  if (token.kind === ")") throw scanner.error(token, "this ) closes no (.");
  throw scanner.expected("the end of the line", remedy);
}

/** Takes a name and its colon, and says whether there was one. */
export function skipLabel(scanner: Scanner): boolean {
  if (!scanner.atLabel()) return false;
  scanner.take();
  scanner.take();
  return true;
}
