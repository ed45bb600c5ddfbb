/** Who is wrong, when SCIP's answer and ours cannot both be right. */
import { disagreement, finished, OWN_TOLERANCE } from "../../lib/lab/agreement.ts";
import type { Problem } from "../../mod.ts";
import { type Outcome, PEER_TOLERANCE } from "./outcome.ts";

/** What scip.py prints. It works out values and violations from the problem's own numbers. */
export interface Answer extends Outcome {
  /** How far SCIP's point is from feasible. */
  violation: number | null;
  /** The same for our point, and its value. */
  witness?: { value: number; violation: number };
  /** The time of the LPs for the ranges, which is free. */
  rangeSeconds: number;
}

/** The share of the objective that a point can gain by missing rows within SCIP's tolerance. */
const GREATEST_GAIN = 1e-3;
const FEASIBLE = 1e-8;

/** Why SCIP's answer is wrong, if one of the two points shows that. Our word is not enough. */
export function refutation(
  sense: Problem["sense"],
  ours: Outcome,
  scip: Answer,
): string | undefined {
  const sign = sense?.startsWith("max") ? -1 : 1;
  const beats = (a: number | null, b: number | null, tolerance = PEER_TOLERANCE): boolean =>
    a !== null && b !== null && sign * (b - a) > tolerance * Math.max(1, Math.abs(a));
  if (scip.witness && scip.witness.violation <= FEASIBLE) {
    const { value } = scip.witness, better = `but a feasible point has the value ${value}`;
    if (scip.status === "infeasible") return `it calls the problem infeasible, ${better}`;
    if (beats(value, scip.bound)) return `its bound is ${scip.bound}, ${better}`;
    if (finished(scip) && beats(value, scip.value)) {
      return `it calls a point of value ${scip.value} optimal, ${better}`;
    }
  }
  const gains = beats(scip.value, ours.bound) && !beats(scip.value, ours.bound, GREATEST_GAIN);
  if (gains && scip.violation! > OWN_TOLERANCE) {
    return `its value ${scip.value} beats the bound ${ours.bound}, at a point that misses a ` +
      `constraint by ${scip.violation!.toExponential(1)}`;
  }
}

/** A disagreement that SCIP is not shown to be the cause of. */
export function unexplained(
  sense: Problem["sense"],
  ours: Outcome,
  scip: Answer,
): string | undefined {
  return refutation(sense, ours, scip)
    ? undefined
    : disagreement(sense, ours, scip, PEER_TOLERANCE);
}
