/** The problem as linear terms plus a convex curve in each of some variables. */
import type { Term } from "../../lp/lp.ts";
import {
  type Affine,
  combined,
  constantAffine,
  isConstant,
  variableAffine,
} from "../../model/affine.ts";
import { type Box, EPSILON, rangeOf } from "../../model/interval.ts";
import type { Row } from "../../model/model.ts";
import { LOCKED_DOWN, LOCKED_UP, type Region } from "../../model/region.ts";
import { Sum } from "../../model/sum.ts";
import { Choices } from "../../presolve/choices.ts";
import type { Presolved, Quotient } from "../../presolve/presolved.ts";
import { convexTermOf } from "../../presolve/shift.ts";
import { linearTermsOf } from "../relaxation.ts";
import { Curve, type Piece } from "./curve.ts";

export interface SeparableForm {
  /** The region, with a further variable and an equality for each denominator of several variables. */
  readonly region: Region;
  /** How many such variables there are. */
  readonly lifted: number;
  readonly lines: readonly Term[];
  readonly curves: readonly Curve[];
}

/** A denominator of one variable must stay this share of its terms above zero on that variable's range. */
const CLEAR_OF_ZERO = 1e-9;

const known = new WeakMap<readonly Quotient[], SeparableForm | undefined>();

/** Undefined unless each ratio is linear, is a convex term, or depends on one choice. */
export function separableFormOf(problem: Presolved): SeparableForm | undefined {
  if (!known.has(problem.ratios)) known.set(problem.ratios, reformulate(problem));
  return known.get(problem.ratios);
}

function reformulate({ region, ratios }: Presolved): SeparableForm | undefined {
  const lines: Term[] = [], curves = new Map<number, Curve>(), lifted: Quotient[] = [];
  const offsets = new Sum();
  let choices: Choices | undefined;
  const addPiece = (j: number, isInteger: boolean, piece: Piece): void => {
    if (!curves.has(j)) curves.set(j, new Curve(j, isInteger));
    curves.get(j)!.pieces.push(piece);
  };
  for (const ratio of ratios) {
    const { denominator } = ratio;
    if (isConstant(denominator)) {
      lines.push(...linearTermsOf([ratio]));
      continue;
    }
    const affine = (choices ??= new Choices(region)).linearised(ratio);
    if (affine) {
      lines.push({ affine, weight: 1 });
      continue;
    }
    const term = convexTermOf(ratio, region);
    if (!term) return undefined;
    offsets.add(term.offset);
    const k = onlyEntryOf(denominator, region), j = denominator.indices[k];
    if (k >= 0) {
      addPiece(j, region.isInteger[j] === 1, [
        term.scale,
        denominator.values[k],
        denominator.constant,
      ]);
    } else {addPiece(region.n + lifted.push(ratio) - 1, isIntegral(denominator, region), [
        term.scale,
        1,
        0,
      ]);}
  }
  lines.push({ affine: constantAffine(offsets.total - 2 * EPSILON * offsets.size), weight: 1 });
  let extended: Region | undefined;
  return {
    get region(): Region {
      return extended ??= withVariablesFor(lifted, region);
    },
    lifted: lifted.length,
    lines,
    curves: [...curves.values()],
  };
}

/** The place of the function's one variable, if the box alone keeps it positive; otherwise −1. */
function onlyEntryOf(affine: Affine, box: Box): number {
  const { values } = affine, k = values.findIndex((value) => value !== 0);
  if (values.findLastIndex((value) => value !== 0) !== k) return -1;
  return rangeOf(affine, box).low > CLEAR_OF_ZERO * Math.abs(affine.constant) ? k : -1;
}

function isIntegral({ indices, values, constant }: Affine, { isInteger }: Region): boolean {
  return Number.isSafeInteger(constant) &&
    values.every((a, k) => a === 0 || (isInteger[indices[k]] && Number.isSafeInteger(a)));
}

function withVariablesFor(lifted: readonly Quotient[], region: Region): Region {
  if (lifted.length === 0) return region;
  const integral = lifted.map(({ denominator }) => +isIntegral(denominator, region));
  const lower = lifted.map(({ least }, k) => integral[k] ? Math.ceil(least) : least);
  const upper = lifted.map(({ most }, k) =>
    Math.max(integral[k] ? Math.floor(most) : most, lower[k])
  );
  const definitions = lifted.map(({ denominator }, k): Row => ({
    affine: combined(denominator, variableAffine(region.n + k), (d, one) => d - one),
    op: "=",
  }));
  return {
    n: region.n + lifted.length,
    rows: [...region.rows, ...definitions],
    lower: Float64Array.from([...region.lower, ...lower]),
    upper: Float64Array.from([...region.upper, ...upper]),
    unit: Float64Array.from([
      ...region.unit,
      ...upper.map((high, k) => Math.max(high - lower[k], 1e-6 * high)),
    ]),
    integers: region.integers,
    isInteger: Uint8Array.from([...region.isInteger, ...integral]),
    locks: Uint8Array.from([...region.locks, ...lifted.map(() => LOCKED_DOWN | LOCKED_UP)]),
  };
}
