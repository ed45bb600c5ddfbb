/** A tree state as plain JSON, and back. */
import { invalid, type RatioError, shown } from "../errors.ts";
import { relativeDoubt, rowOf } from "../model/feasibility.ts";
import { clamp, EPSILON } from "../model/interval.ts";
import type { Model } from "../model/model.ts";
import { type RelaxationName, RELAXATIONS } from "../relaxations/names.ts";
import type { OpenBox } from "../search/box.ts";
import type { TreeState } from "../search/tree_state.ts";
import { Digest, fingerprint } from "./digest.ts";
import type { Checkpoint } from "./types.ts";

/** Version 1 has the same layout. Its trees are trusted only where {@link isSoundInVersion1} says. */
const VERSION = 2;
/** Version 1 allowed for this share of doubt in any row. */
const COVERED_DOUBT = 8 * EPSILON;
const PATH = "options.resume";

/** A box's id, parent (−1 for none), depth and bound; then its ranges; then its advice. */
type SavedBox = [number[], number[], number[]];

/** Bounds are those of the minimisation, and ±`Number.MAX_VALUE` stands for ±∞. */
interface Saved {
  version: number;
  problem: string;
  relaxation: RelaxationName;
  iterations: number;
  nextId: number;
  x: number[] | null;
  closedBound: number;
  /** `null` before the root has been bounded. */
  boxes: SavedBox[] | null;
}

const finite = (value: number): number => clamp(value, -Number.MAX_VALUE, Number.MAX_VALUE) + 0;
const endless = (value: number): number => Math.abs(value) === Number.MAX_VALUE ? 2 * value : value;

/** The tree's checkpoint; with `part`, that of a search of those boxes alone. */
export function writeCheckpoint(tree: TreeState, part?: readonly OpenBox[]): Checkpoint {
  const { model, iterations, nextId, incumbent, frontier, frontier: { relaxation, rooted } } = tree;
  const boxes = (part ?? frontier.boxes()).map((box): SavedBox => [
    [box.id, box.parent ?? -1, box.depth, finite(box.bound)],
    box.ranges.map(finite),
    box.advice.map(finite),
  ]);
  const saved: Saved = {
    version: VERSION,
    problem: fingerprint(model),
    relaxation,
    iterations,
    nextId,
    x: incumbent.x?.slice() ?? null,
    closedBound: finite(part ? Infinity : frontier.closedBound),
    boxes: rooted ? boxes : null,
  };
  return { ...saved, checksum: checksumOf(saved) };
}

/** Fills a new tree from a checkpoint of the same problem. */
export function readCheckpoint(input: unknown, tree: TreeState): void {
  const saved = checked(input);
  if (saved.problem !== fingerprint(tree.model)) {
    throw invalid(PATH, "this checkpoint belongs to another problem.");
  }
  if (
    saved.boxes && tree.frontier.relaxation !== "auto" &&
    tree.frontier.relaxation !== saved.relaxation
  ) {
    throw invalid(
      "options.relaxation",
      `the checkpoint was made with "${saved.relaxation}". Use that, or leave the option out.`,
    );
  }
  if (tree.frontier.relaxation === "auto") tree.frontier.relaxation = saved.relaxation;
  tree.iterations = saved.iterations;
  tree.nextId = saved.nextId;
  if (saved.x && saved.x.length !== tree.model.n) throw damaged();
  const isFeasible = !saved.x || tree.incumbent.consider(Float64Array.from(saved.x));
  if (saved.version === 1 && !(isFeasible && isSoundInVersion1(tree.model))) return;
  if (!isFeasible) throw damaged();
  tree.frontier.rooted = saved.boxes !== null;
  tree.frontier.close(endless(saved.closedBound));
  for (const [[id, parent, depth, bound], ranges, advice] of saved.boxes ?? []) {
    tree.frontier.add({
      id,
      parent: parent < 0 ? null : parent,
      depth,
      bound: endless(bound),
      ranges: ranges.map(endless),
      advice: advice.slice(),
      basis: undefined,
      rank: endless(bound),
      taken: false,
      resumed: true,
    });
  }
}

/**
 * Version 1 could cut off integer points that meet a ratio constraint in decimals, and could take a
 * point that a big M let past a constraint. Such a search starts again from the root, with its point
 * if that is feasible.
 */
function isSoundInVersion1({ integers, ratioConstraints }: Model): boolean {
  return integers.length === 0 ||
    ratioConstraints.every((one) => relativeDoubt(rowOf(one)) <= COVERED_DOUBT);
}

/** Refuses boxes that do not fit a relaxation with this many coordinates. */
export function checkCoordinates({ frontier }: TreeState, size: number): void {
  const fit = (triples: readonly number[]): boolean =>
    triples.every((j, k) => k % 3 > 0 || (Number.isInteger(j) && j >= 0 && j < size));
  if (!frontier.boxes().every(({ ranges, advice }) => fit(ranges) && fit(advice))) throw damaged();
}

function checked(input: unknown): Saved {
  if (typeof input !== "object" || input === null || !("version" in input)) {
    const hint = typeof input === "string" ? " Parse the JSON text first." : "";
    throw invalid(
      PATH,
      `expected a value from solver.checkpoint(), but got ${shown(input)}.${hint}`,
    );
  }
  if (input.version !== VERSION && input.version !== 1) {
    throw invalid(
      `${PATH}.version`,
      `this release reads checkpoints up to version ${VERSION}, but got ${shown(input.version)}.`,
    );
  }
  const saved = input as Saved & { checksum: unknown };
  const { problem, relaxation, iterations, nextId, x, closedBound, boxes } = saved;
  const areNumbers = (list: unknown): list is number[] =>
    Array.isArray(list) && list.every(Number.isFinite);
  const isBox = (box: unknown): boolean =>
    Array.isArray(box) && box.length === 3 && box.every(areNumbers) && box[0].length === 4 &&
    box[1].length % 3 === 0 && box[2].length % 3 === 0;
  const sound = typeof problem === "string" && RELAXATIONS.includes(relaxation) &&
    [iterations, nextId].every((count) => Number.isSafeInteger(count) && count >= 0) &&
    Number.isFinite(closedBound) && (x === null || areNumbers(x)) &&
    (boxes === null || (Array.isArray(boxes) && boxes.every(isBox)));
  if (!sound || saved.checksum !== checksumOf(saved)) throw damaged();
  return saved;
}

function checksumOf(saved: Saved): string {
  const { version, problem, relaxation, iterations, nextId, x, closedBound, boxes } = saved;
  const digest = new Digest();
  digest.addText(problem + relaxation);
  digest.addAll([version, iterations, nextId, closedBound, boxes?.length ?? -1]);
  digest.addAll(x ?? []);
  for (const box of boxes ?? []) for (const list of box) digest.addAll(list);
  return digest.toString();
}

function damaged(): RatioError {
  return invalid(
    PATH,
    "this checkpoint is damaged. Pass it exactly as solver.checkpoint() gave it.",
  );
}
