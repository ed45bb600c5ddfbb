import { RatioError } from "../errors.ts";
import { isConstant, valueAt } from "../model/affine.ts";
import { rangeOf } from "../model/interval.ts";
import { excess } from "../model/region.ts";
import type { Presolved, Quotient } from "../presolve/presolved.ts";
import { ENVELOPE } from "./envelope/envelope.ts";
import { EXPANSION } from "./expansion/expansion.ts";
import type { RelaxationName } from "./names.ts";
import { OPEN_RATIO } from "./open_ratio.ts";
import type { Relaxation, RelaxationContext, RelaxationKind } from "./relaxation.ts";
import { SHEN_LI } from "./shen_li.ts";

const KINDS: readonly RelaxationKind[] = [SHEN_LI, ENVELOPE, EXPANSION];

/** Beyond this many free variables the expansion's boxes are too many, however many the ratios. */
const MOST_DIMENSIONS = 32;
/** The expansion needs tiny boxes near a pole in the box. Up to this many ratios, it is not used then. */
const FEW_RATIOS = 6;

/**
 * The envelope searches a dimension for each ratio, and the expansion one for each variable. The
 * expansion's boxes are cheaper, and it bears three times the dimensions if the region fills its box.
 */
export function chooseRelaxation(
  asked: RelaxationName,
  problem: Presolved,
): RelaxationName {
  if (asked !== "auto") return asked;
  const { region, ratios, region: { n, lower, upper, rows, integers } } = problem;
  const curved = ratios.filter(({ denominator }) => !isConstant(denominator)).length;
  const equalities = rows.filter(({ op }) => op === "=").length;
  let dimensions = -equalities;
  for (let j = 0; j < n; j++) if (lower[j] < upper[j]) dimensions++;
  if (curved < 2 || EXPANSION.refusal(problem) || dimensions > MOST_DIMENSIONS) return "envelope";

  const hasPole = ({ denominator }: Quotient): boolean => rangeOf(denominator, region).low <= 0;
  // The expansion substitutes equalities, which may take such a pole away.
  if (curved <= FEW_RATIOS && equalities === 0 && ratios.some(hasPole)) return "envelope";
  if (integers.length > 0) return dimensions <= curved ? "expansion" : "envelope";

  const centre = lower.map((low, j) => (low + upper[j]) / 2);
  const filled = equalities === 0 &&
    rows.every((row) => excess(row, valueAt(row.affine, centre)) <= 0);
  return dimensions <= (filled ? 3 * curved : 2 + 0.75 * curved) ? "expansion" : "envelope";
}

export function createRelaxation(name: RelaxationName, context: RelaxationContext): Relaxation {
  // No other bound works without a box, so this one stands in for all.
  if (!OPEN_RATIO.refusal(context)) return OPEN_RATIO.create(context);
  const kind = KINDS.find((kind) => kind.name === name)!, refusal = kind.refusal(context);
  if (!refusal) return kind.create(context);
  const path = "options.relaxation";
  throw new RatioError("too_large", `${path}: "${name}" ${refusal}. Use "envelope" or "auto".`, {
    path,
  });
}
