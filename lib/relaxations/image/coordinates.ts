/**
 * The problem's image: each N and D over one reference denominator D₀, and 1/D₀ in that one's place.
 * The ratios keep their values there, and the reference's own becomes linear (Charnes and Cooper).
 */
import { floats } from "../../arrays.ts";
import { type Affine, constantAffine, identity, variableAffine } from "../../model/affine.ts";
import { down, newBox, quotientRange, type Range, up } from "../../model/interval.ts";
import type { Row } from "../../model/model.ts";
import { continuousRegion } from "../../model/region.ts";
import { isCurved, type Presolved, type Quotient } from "../../presolve/presolved.ts";
import { LiftedBox } from "../envelope/lifted_box.ts";

/** A ratio that is 0 at its best has no size of its own, and is given this share of all the ratios'. */
const LEAST_SHARE = 1e-3;

/** A linear term is the reference, since any other would make it a ratio. */
export function referenceOf(ratios: readonly Quotient[]): number {
  return Math.max(ratios.findIndex((ratio) => !isCurved(ratio)), 0);
}

/** The variables, each denominator over the reference, and the ratios, with the ranges that intervals give. */
export function rootOf(problem: Presolved): LiftedBox {
  const root = LiftedBox.root(problem), { ratios } = problem, reference = referenceOf(ratios);
  ratios.forEach(({ least, most }, i) => {
    const { low, high } = i === reference
      ? { low: 1, high: 1 }
      : quotientRange({ low: least, high: most }, ratios[reference].least, ratios[reference].most);
    [root.lower[root.firstD + i], root.upper[root.firstD + i]] = [low, high];
  });
  return root;
}

/**
 * The problem in 2p variables, ratio i's being 2i and 2i + 1, with rows that say nothing yet. `scale`
 * is the range of D₀, and `typical` holds each N and D at some point.
 */
export function imageOf(
  { lower, upper, p, firstD, firstR }: LiftedBox,
  reference: number,
  scale: Range,
  typical: Float64Array,
  rowCount: number,
): Presolved & { region: { rows: Row[] } } {
  const box = newBox(2 * p), unit = floats(2 * p), ratios: Quotient[] = [];
  const sizes = Array.from({ length: p }, (_, i) => Math.abs(typical[2 * i] / typical[2 * i + 1]));
  const total = sizes.reduce((sum, size, i) => sum + size + Math.abs(lower[firstR + i]), 0);
  for (let i = 0; i < p; i++) {
    const least = lower[firstD + i], most = upper[firstD + i];
    const s = lower[firstR + i], t = upper[firstR + i];
    box.lower.set([down(s * (s < 0 ? most : least)), least], 2 * i);
    box.upper.set([up(t * (t > 0 ? most : least)), most], 2 * i);
    const height = typical[2 * i + 1] / typical[2 * reference + 1];
    const move = Math.min(t - s, Math.max(sizes[i] + Math.abs(s), LEAST_SHARE * total));
    unit.set([height * (Math.max(sizes[i], move) || 1), height], 2 * i);
    const denominator = i === reference ? constantAffine(1) : variableAffine(2 * i + 1);
    ratios.push({ numerator: variableAffine(2 * i), denominator, least, most, sign: 1 });
  }
  const j = 2 * reference + 1;
  [box.lower[j], box.upper[j], unit[j]] = [down(1 / scale.high), up(1 / scale.low), 1 / typical[j]];
  const idle: Affine = { indices: identity(2 * p), values: floats(2 * p), constant: 1 };
  const rows = Array.from({ length: rowCount }, (): Row => ({ affine: idle, op: ">=" }));
  return { ratios, region: { ...continuousRegion(box, unit), rows } };
}
