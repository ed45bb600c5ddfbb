/** What a solver reported. */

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

/**
 * SCIP meets each row, and each LP's optimality conditions, only to 1e-6. So its point may beat the
 * optimum, and its bound cut it off, by a small multiple of that.
 */
export const PEER_TOLERANCE = 1e-5;

export function failure(status: string): Outcome {
  return { status, seconds: null, value: null, bound: null, iterations: null };
}
