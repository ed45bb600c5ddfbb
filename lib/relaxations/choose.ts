import { isConstant } from "../model/form.ts";
import type { Box } from "../model/interval.ts";
import { isBounded } from "../model/region.ts";
import type { Prepared } from "../prepare/prepared.ts";
import type { RelaxationName } from "../search/types.ts";
import { Envelope } from "./envelope/envelope.ts";
import { Expansion, MOST_VARIABLES } from "./expansion/expansion.ts";
import { OpenRatio } from "./open_ratio.ts";
import type { Relaxation, Workshop } from "./relaxation.ts";
import { ShenLi } from "./shen_li.ts";

/** The envelope searches a dimension for each ratio, and the expansion one for each variable. */
export function chooseRelaxation(
  asked: RelaxationName,
  { region, ratios }: Prepared,
): RelaxationName {
  if (asked !== "auto") return asked;
  const { n, lower, upper, rows } = region;
  const curved = ratios.filter(({ denominator }) => !isConstant(denominator)).length;
  let dimensions = -rows.filter(({ op }) => op === "=").length;
  for (let j = 0; j < n; j++) if (lower[j] < upper[j]) dimensions++;
  const few = n <= MOST_VARIABLES && dimensions <= Math.min(curved, 30);
  return curved > 1 && few ? "expansion" : "envelope";
}

/** `given` is the caller's own box. */
export function createRelaxation(name: RelaxationName, workshop: Workshop, given: Box): Relaxation {
  if (!isBounded(workshop.region)) return new OpenRatio(workshop);
  if (name === "shen-li") return new ShenLi(workshop, given);
  return name === "expansion" ? new Expansion(workshop) : new Envelope(workshop);
}
