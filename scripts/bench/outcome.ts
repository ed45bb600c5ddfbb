/** What a solver reported, and whether two reports can both be true. */
import type { Problem } from "../../mod.ts";

export interface Outcome {
  /** One of our statuses, an error's code, `"refused"`, or for a peer `"error"` or `"wrong"`. */
  status: string;
  /** The time to finish; the limit, if it did not; null, if it refused, crashed or was wrong. */
  seconds: number | null;
  /** The objective at the solver's point, in exact terms and not as its model has it. */
  value: number | null;
  bound: number | null;
  iterations: number | null;
}

/** Two of our own results differ only by rounding. */
export const OWN_TOLERANCE = 1e-9;

/**
 * SCIP meets each row, and each LP's optimality conditions, only to 1e-6. So its point may beat the
 * optimum, and its bound cut it off, by a small multiple of that.
 */
export const PEER_TOLERANCE = 1e-5;

export function finished({ status }: Outcome): boolean {
  return status === "optimal" || status === "infeasible" || status === "unbounded";
}

export function failure(status: string): Outcome {
  return { status, seconds: null, value: null, bound: null, iterations: null };
}

/**
 * Each solver, finished or not, claims that the optimum lies between its value and its bound. Says
 * why both claims cannot hold, if so. The tolerance is relative, and absolute for values below 1.
 */
export function disagreement(
  sense: Problem["sense"],
  a: Outcome,
  b: Outcome,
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
