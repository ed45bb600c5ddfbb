import { RatioError } from "../errors.ts";
import { type Box, copyBox } from "../model/interval.ts";
import type { Presolved } from "../presolve/presolved.ts";
import type { Task } from "../task.ts";
import { BINARY } from "./binary/binary.ts";
import { CompositeEnvelope } from "./composite/composite.ts";
import { CONVEX } from "./convex/convex.ts";
import { DECOMPOSITION } from "./decomposition/decomposition.ts";
import { ENVELOPE } from "./envelope/envelope.ts";
import { EXPANSION } from "./expansion/expansion.ts";
import { IMAGE } from "./image/image.ts";
import type { RelaxationName } from "./names.ts";
import { OPEN_RATIO } from "./open_ratio.ts";
import { PROJECTION } from "./projection.ts";
import type { FocusNode, Relaxation, RelaxationContext, RelaxationKind } from "./relaxation.ts";
import { SHEN_LI } from "./shen_li.ts";
import { SQUARES } from "./squares.ts";

const KINDS: readonly RelaxationKind[] = [
  SHEN_LI,
  ENVELOPE,
  EXPANSION,
  CONVEX,
  BINARY,
  DECOMPOSITION,
  IMAGE,
  PROJECTION,
  SQUARES,
];

/** The relaxations that `"auto"` tries, the most promising first. */
export function contestants(problem: Presolved, given: Box): RelaxationName[] {
  if (!OPEN_RATIO.refusal(problem)) return ["envelope"];
  if (problem.composite) {
    const promise = SQUARES.refusal(problem) ? 0 : SQUARES.promise(problem, given);
    return promise === 0
      ? ["envelope"]
      : promise > 1
      ? ["squares", "envelope"]
      : ["envelope", "squares"];
  }
  const names = KINDS.filter((kind) => !kind.refusal(problem))
    .map((kind) => ({ name: kind.name, promise: kind.promise(problem, given) }))
    .filter(({ promise }) => promise > 0)
    .sort((a, b) => b.promise - a.promise)
    .map(({ name }) => name);
  return names.length > 0 ? names : ["envelope"];
}

/** Whether a rival is worth only the least share of the work, beside the relaxation that goes first. */
export function isReserve(rival: RelaxationName, first: RelaxationName): boolean {
  return KINDS.some(({ name, refines }) => name === first && refines === rival);
}

export function createRelaxation(name: RelaxationName, context: RelaxationContext): Relaxation {
  const relaxation = relaxationNamed(name, context);
  return context.tightening ? relaxation : keepingBoxes(relaxation);
}

/** The same relaxation, but what it learns of a box below the root on the way to its bound is not kept. */
function keepingBoxes(relaxation: Relaxation): Relaxation {
  const { root, mirrored, learns } = relaxation, given = copyBox(root);
  return {
    root,
    mirrored,
    learns,
    get unbounded(): boolean | undefined {
      return relaxation.unbounded;
    },
    *bound(node: FocusNode): Task<number> {
      given.lower.set(node.lower);
      given.upper.set(node.upper);
      const bound = yield* relaxation.bound(node);
      if (node.depth === 0) return bound;
      node.lower.set(given.lower);
      node.upper.set(given.upper);
      return bound;
    },
  };
}

function relaxationNamed(name: RelaxationName, context: RelaxationContext): Relaxation {
  // No other bound works without a box, or with more than a plain sum, so these two stand in for all.
  if (!OPEN_RATIO.refusal(context)) return OPEN_RATIO.create(context);
  if (context.composite && name !== "squares") return new CompositeEnvelope(context);
  const kind = KINDS.find((kind) => kind.name === name)!, refusal = kind.refusal(context);
  if (!refusal) return kind.create(context);
  const path = "options.relaxation";
  throw new RatioError(
    kind.refusalCode ?? "invalid_input",
    `${path}: "${name}" ${refusal}. Use "envelope" or "auto".`,
    {
      path,
    },
  );
}
