import { isConstant, valueAt } from "../model/form.ts";
import { type Box, rangeOf } from "../model/interval.ts";
import { excess, isBounded } from "../model/region.ts";
import type { Prepared, Quotient } from "../prepare/prepared.ts";
import type { RelaxationName } from "../search/types.ts";
import { Envelope } from "./envelope/envelope.ts";
import { Expansion, MOST_VARIABLES } from "./expansion/expansion.ts";
import { OpenRatio } from "./open_ratio.ts";
import type { Relaxation, Workshop } from "./relaxation.ts";
import { ShenLi } from "./shen_li.ts";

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
  { region, ratios }: Prepared,
): RelaxationName {
  if (asked !== "auto") return asked;
  const { n, lower, upper, rows, integers } = region;
  const curved = ratios.filter(({ denominator }) => !isConstant(denominator)).length;
  const equalities = rows.filter(({ op }) => op === "=").length;
  let dimensions = -equalities;
  for (let j = 0; j < n; j++) if (lower[j] < upper[j]) dimensions++;
  if (curved < 2 || n > MOST_VARIABLES || dimensions > MOST_DIMENSIONS) return "envelope";

  const hasPole = ({ denominator }: Quotient): boolean => rangeOf(denominator, region).low <= 0;
  // The expansion substitutes equalities, which may take such a pole away.
  if (curved <= FEW_RATIOS && equalities === 0 && ratios.some(hasPole)) return "envelope";
  if (integers.length > 0) return dimensions <= curved ? "expansion" : "envelope";

  const centre = lower.map((low, j) => (low + upper[j]) / 2);
  const filled = equalities === 0 &&
    rows.every((row) => excess(row, valueAt(row.form, centre)) <= 0);
  return dimensions <= (filled ? 3 * curved : 2 + 0.75 * curved) ? "expansion" : "envelope";
}

/** `given` is the caller's own box. */
export function createRelaxation(name: RelaxationName, workshop: Workshop, given: Box): Relaxation {
  if (!isBounded(workshop.region)) return new OpenRatio(workshop);
  if (name === "shen-li") return new ShenLi(workshop, given);
  return name === "expansion" ? new Expansion(workshop) : new Envelope(workshop);
}
