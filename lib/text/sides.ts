/** The sides of a constraint, one of which may be infinite. */
import type { Comparison } from "../../mod.ts";
import { shown } from "../internal.ts";
import type { ExpressionReader } from "./expression.ts";
import { NO_BOUND, NO_CONSTRAINT } from "./limits.ts";
import type { Scanner } from "./scanner.ts";
import { MIRRORED } from "./statement.ts";
import { constantSum, type Sum } from "./sum.ts";
import { isComparison, isInfinite, isSign, type Token } from "./token.ts";

export interface Side extends Sum {
  /** The number or infinity that is the whole side, but for its sign. Only that can be infinite. */
  alone?: Token;
}

export function readSide(
  scanner: Scanner,
  expressions: ExpressionReader,
  which: "left" | "right",
): Side {
  let first = scanner.token;
  while (isSign(first)) first = scanner.after(first);
  if (isInfinite(first)) {
    const next = scanner.after(first).kind;
    if (which === "right" ? next !== ":" : isComparison(next)) {
      return { ...constantSum(scanner.takeSigns() * Infinity), alone: scanner.take() };
    }
  }
  const side: Side = expressions.read(which === "right");
  if (first.kind === "number" && scanner.taken === first) side.alone = first;
  return side;
}

/** Whether `left op right` limits nothing, as with `<= 1e30` or `>= -inf`. */
export function isVacuous(
  scanner: Scanner,
  left: Side,
  op: Comparison,
  right: Side,
  cplex: boolean,
): boolean {
  const isOpen = ({ alone, constant }: Side, op: Comparison): boolean => {
    const size = Math.abs(constant);
    if (!alone || size < NO_BOUND) return false;
    const loose = op === (constant > 0 ? "<=" : ">=");
    if (loose && size >= (cplex ? NO_BOUND : NO_CONSTRAINT)) return true;
    if (size === Infinity) throw scanner.error(alone, `no number is ${op} ${constant}.`);
    const fault = `${shown(alone.text)} is read as a finite number, though CPLEX takes it for ` +
      (loose ? "infinity. For no limit, write inf or use --format cplex." : "infinity.");
    scanner.warnings.add("huge", alone, fault);
    return false;
  };
  return isOpen(right, op) || isOpen(left, MIRRORED[op]);
}
