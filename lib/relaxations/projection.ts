/**
 * The relaxation for denominators that rise and fall together: the envelope, after Charnes and Cooper's
 * map has divided everything by their sum S. What they have in common is then constant, so no box is
 * spent on it, and only their differences are left for McCormick's planes to err on.
 */
import { floats } from "../arrays.ts";
import { isLargeAndSparse } from "../lp/engines.ts";
import { SafeLp } from "../lp/safe_lp.ts";
import { type Affine, constantAffine } from "../model/affine.ts";
import { type Box, copyBox, quotientRange, rangeOf } from "../model/interval.ts";
import type { Region } from "../model/region.ts";
import { isCurved, type Presolved, PresolveOutcome, type Quotient } from "../presolve/presolved.ts";
import {
  boundsAsRows,
  isFarReaching,
  projected,
  projectedRegion,
  type Scale,
  scaleOf,
  unprojected,
} from "../presolve/projection.ts";
import type { Task } from "../task.ts";
import { ENVELOPE } from "./envelope/envelope.ts";
import { LiftedBox } from "./envelope/lifted_box.ts";
import type { FocusNode, Relaxation, RelaxationContext, RelaxationKind } from "./relaxation.ts";

/**
 * With fewer ratios than these, the plain envelope mostly ends before the map has paid for itself.
 * Not so on a far-reaching region, where it must cover each ray with boxes.
 */
const RIVAL_RATIOS = 3, LEADING_RATIOS = 4;
/** Its promise, as a multiple of the plain envelope's. */
const LEADER = 1.2, RIVAL = 0.8;
/** Denominators that are less aligned than this vary more over S than on their own. */
const ALIGNED = 0.8;
/** It bears as many bounds that become rows as there are rows; or this many for each ratio, up to a limit. */
const ROWS_PER_RATIO = 12, MOST_ROWS = 100;
/** Within this factor of 1, dividing by S neither overflows nor underflows. */
const MODERATE = 1e30;

export const PROJECTION: RelaxationKind = {
  name: "projection",
  refusal: ({ region }) =>
    region.integers.length > 0 ? "takes continuous variables only" : undefined,
  promise,
  refines: "envelope",
  create: (context) => new Projection(context),
};

function promise(problem: Presolved, given: Box): number {
  const { region, ratios } = problem, curved = ratios.filter(isCurved).length;
  const plain = ENVELOPE.promise(problem, given);
  // t is in every row, and S is a row over every variable.
  if (plain === 0 || curved < 2 || isLargeAndSparse(region)) return 0;
  // S reaches far only if a denominator does, which is quicker to see.
  const reachesFar = ({ denominator, least }: Quotient): boolean =>
    isFarReaching(denominator, least, region);
  if (curved < RIVAL_RATIOS && !ratios.some(reachesFar)) return 0;
  const rows = boundsAsRows(region, given);
  if (rows.length > Math.max(region.rows.length, Math.min(ROWS_PER_RATIO * curved, MOST_ROWS))) {
    return 0;
  }
  // Most variables tend to rest at the end nearer to zero, so such rows all enter the basis.
  const near = rows.filter(([j, side]) => (side === "lower") === (region[side][j] > 0));
  const otherwise = curved >= RIVAL_RATIOS ? plain * RIVAL : 0;
  // A linear term becomes one more ratio.
  if (near.length > curved || curved < ratios.length) return otherwise;
  const scale = safeScaleOf(problem);
  const pays = curved >= LEADING_RATIOS || isFarReaching(scale.affine, scale.low, region);
  return pays && alignmentOf(problem, scale) >= ALIGNED ? plain * LEADER : otherwise;
}

/** S is 1, which changes nothing, where the denominators' sum comes too near to zero on the box. */
function safeScaleOf(problem: Presolved): Scale {
  const scale = scaleOf(problem);
  const isModerate = scale.low > 1 / MODERATE && scale.high < MODERATE;
  return isModerate ? scale : { affine: constantAffine(1), low: 1, high: 1 };
}

/** The length of S's slope over the sum of its parts' lengths: 1 if they are all parallel. */
function alignmentOf(problem: Presolved, scale: Scale): number {
  const { unit } = problem.region;
  const lengthOf = ({ indices, values }: Affine): number =>
    Math.sqrt(values.reduce((sum, a, k) => sum + (a * unit[indices[k]]) ** 2, 0));
  return lengthOf(scale.affine) /
    problem.ratios.reduce((sum, { denominator, most }) => sum + lengthOf(denominator) / most, 0);
}

/** After the variables come each denominator over S, and each ratio. It ignores the variables' ranges. */
class Projection implements Relaxation {
  readonly root: LiftedBox;
  readonly mirrored: number[] = [];
  readonly #context: RelaxationContext;
  readonly #scale: Scale;
  /** The envelope in y and t, and its node. */
  #envelope?: Relaxation;
  #node!: Box & Pick<FocusNode, "omega" | "weights">;

  constructor(context: RelaxationContext) {
    const { ratios, sense } = this.#context = context;
    const scale = this.#scale = safeScaleOf(context);
    const { lower, upper, firstD, firstR } = this.root = LiftedBox.root(context);
    for (const [i, { least, most, sign }] of ratios.entries()) {
      const { low, high } = quotientRange({ low: least, high: most }, scale.low, scale.high);
      [lower[firstD + i], upper[firstD + i]] = [low, high];
      if (sign < 0) this.mirrored.push(firstD + i);
      if (sense < 0) this.mirrored.push(firstR + i);
    }
  }

  *bound(node: FocusNode): Task<number> {
    const envelope = this.#envelope ??= yield* this.#open();
    if (!envelope) return Infinity;
    const { firstD } = this.root, { lower, upper, omega, weights } = this.#node;
    lower.set(envelope.root.lower);
    upper.set(envelope.root.upper);
    weights.fill(0);
    for (let j = firstD; j < node.lower.length; j++) {
      lower[j + 1] = Math.max(lower[j + 1], node.lower[j]);
      upper[j + 1] = Math.min(upper[j + 1], node.upper[j]);
      if (lower[j + 1] > upper[j + 1]) return Infinity;
    }
    const inner = {
      ...node,
      ...this.#node,
      get bound(): number {
        return node.bound;
      },
      set bound(to: number) {
        node.bound = to;
      },
    };
    const bound = yield* envelope.bound(inner);
    node.basis = inner.basis;
    node.lower.set(lower.subarray(firstD + 1), firstD);
    node.upper.set(upper.subarray(firstD + 1), firstD);
    node.omega.set(omega.subarray(firstD + 1), firstD);
    node.weights.set(weights.subarray(firstD + 1), firstD);
    return bound;
  }

  /** Undefined if the rows leave no point. */
  *#open(): Task<Relaxation | undefined> {
    const context = this.#context, { env, heuristics, given } = context;
    const model = yield* projected(context, this.#scale, given, env.counter);
    let region: Region;
    try {
      region = yield* projectedRegion(model, context.region, env.counter);
    } catch (error) {
      if (error instanceof PresolveOutcome) return undefined;
      throw error;
    }
    const { lower, upper, firstD } = this.root, ratios: Quotient[] = [];
    for (const [i, ratio] of model.ratios.entries()) {
      const { low, high } = rangeOf(ratio.denominator, region);
      const least = Math.max(low, lower[firstD + i]), most = Math.min(high, upper[firstD + i]);
      if (least > most) return undefined;
      ratios.push({ ...ratio, least, most, sign: 1 });
    }
    const envelope = ENVELOPE.create({
      ...context,
      region,
      ratios,
      heuristics: {
        lp: new SafeLp(region, env),
        offer: (y) => heuristics.offer(unprojected(context.region, y)),
        explore: (y) => heuristics.explore(unprojected(context.region, y)),
        meets: (bound) => heuristics.meets(bound),
      },
    });
    const { length } = envelope.root.lower;
    this.#node = {
      ...copyBox(envelope.root),
      omega: floats(length),
      weights: floats(length),
    };
    return envelope;
  }
}
