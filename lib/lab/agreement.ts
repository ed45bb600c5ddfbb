/** Whether what two solves reported can both be true. */
import type { Problem } from "../../mod.ts";

export interface Claim {
  status: string;
  value: number | null;
  bound: number | null;
}

/** Two of our own results differ only by rounding. */
export const OWN_TOLERANCE = 1e-9;

export function finished({ status }: Pick<Claim, "status">): boolean {
  return status === "optimal" || status === "infeasible" || status === "unbounded";
}

/**
 * Each solver, finished or not, claims that the optimum lies between its value and its bound. Says
 * why both claims cannot hold, if so. The tolerance is relative, and absolute for values below 1.
 */
export function disagreement(
  sense: Problem["sense"],
  a: Claim,
  b: Claim,
  tolerance: number,
): string | undefined {
  if (finished(a) && finished(b) && a.status !== b.status) {
    return `one is ${a.status} and the other ${b.status}`;
  }
  const sign = sense?.startsWith("max") ? -1 : 1;
  for (const [{ value }, { bound, status }] of [[a, b], [b, a]]) {
    if (value === null) continue;
    if (status === "infeasible") return `one is infeasible, but the other found the value ${value}`;
    if (bound !== null && sign * (bound - value) > tolerance * Math.max(1, Math.abs(value))) {
      return `one found the value ${value}, which beats the other's bound ${bound}`;
    }
  }
}
