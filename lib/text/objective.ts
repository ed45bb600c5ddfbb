/** The sense and the terms that an objective's sum stands for. */
import { misplaced } from "./refusals.ts";
import type { Scanner } from "./scanner.ts";
import type { Quotient, Sum } from "./sum.ts";

export interface Objective {
  sense: "minimize" | "maximize" | "minimax" | "maximin";
  terms: Quotient[];
}

export function objectiveOf(scanner: Scanner, sense: "minimize" | "maximize", sum: Sum): Objective {
  if (!sum.extrema) return { sense, terms: sum.ratios };
  const [worst, second] = sum.extrema;
  if (second || sum.ratios.length > 0) {
    const at = second ?? worst;
    const where = "inside a sum with anything but linear terms";
    throw scanner.error(at, misplaced(at.kind, where));
  }
  if ((worst.kind === "max") === (sense === "minimize")) {
    return { sense: sense === "minimize" ? "minimax" : "maximin", terms: worst.terms };
  }
  const [own, other] = sense === "minimize" ? ["Minimize", "max"] : ["Maximize", "min"];
  const fault = `${worst.kind}() under ${own} is not supported, nor is -${other}(). Solve once ` +
    `for each term and take the best. To improve the worst term, write ${own} ${other}(…).`;
  throw scanner.error(worst, fault);
}
