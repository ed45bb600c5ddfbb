/**
 * The relaxation for a few ratios over a region whose LPs are dear: the envelope, on the problem's image.
 *
 * The objective sees x only through 2p functions. Their values fill a polytope, which is known by the
 * cuts found so far. Boxes are bounded and tightened by tiny LPs on those cuts. An LP over the region
 * is solved only where they let in a point that looks too good, and its cut serves every later box.
 */
import { floats } from "../../arrays.ts";
import { isLargeAndSparse } from "../../lp/engines.ts";
import { up } from "../../model/interval.ts";
import type { Task } from "../../task.ts";
import { LiftedBox } from "../envelope/lifted_box.ts";
import { placeCut } from "../envelope/omega.ts";
import { Tightening } from "../envelope/tightening.ts";
import {
  FailureBudget,
  type FocusNode,
  type Relaxation,
  type RelaxationContext,
  type RelaxationKind,
} from "../relaxation.ts";
import { imageOf, referenceOf, rootOf } from "./coordinates.ts";
import { OuterCuts } from "./outer.ts";
import { Separation } from "./separation.ts";

/** The cuts and the boxes that it needs grow several times with each ratio. */
const MOST_RATIOS = 8, PROMISING_RATIOS = 4;
/** The tiny LP has this many rows for each ratio. */
const ROWS_PER_RATIO = 10;
/** A box is tightened again for as long as a round closes this share of its gap. */
const PROGRESS = 0.2;
const MOST_ROUNDS = 30;
/** A cut is sought if the LP's point is worse than the best by less than this share of the gap, and could rise by this share. */
const SHALLOW = 0.5, WANTED = 0.9;

export const IMAGE: RelaxationKind = {
  name: "image",
  refusal: ({ ratios, region }) =>
    ratios.length >= 1 && ratios.length <= MOST_RATIOS && region.integers.length === 0
      ? undefined
      : `takes up to ${MOST_RATIOS} ratios of continuous variables`,
  promise: ({ ratios, region }) =>
    ratios.length >= 2 && ratios.length <= PROMISING_RATIOS && isLargeAndSparse(region) ? 2 : 0,
  create: (context) => new Image(context),
};

/** After the variables come each denominator over the reference, and each ratio. It ignores the variables' ranges. */
class Image implements Relaxation {
  readonly root: LiftedBox;
  readonly mirrored: number[] = [];
  readonly #context: RelaxationContext;
  readonly #reference: number;
  readonly #separation: Separation;
  readonly #failures = new FailureBudget();
  /** At the latest LP's point: each D, each N/D, and how far the LP's r falls short of that. */
  readonly #height: Float64Array;
  readonly #ratio: Float64Array;
  readonly #error: Float64Array;
  #isOpened = false;
  /** The image's root box, unless it is empty, and the node in hand. */
  #ranges?: LiftedBox;
  #lifted!: LiftedBox;
  #cuts!: OuterCuts;
  #tightening!: Tightening;

  constructor(context: RelaxationContext) {
    const { ratios, sense } = this.#context = context;
    const { p, firstD, firstR } = this.root = rootOf(context);
    const reference = this.#reference = referenceOf(ratios);
    this.#separation = new Separation(context, reference);
    ratios.forEach(({ sign }, i) =>
      sign !== ratios[reference].sign && this.mirrored.push(firstD + i)
    );
    ratios.forEach((_, i) => sense < 0 && this.mirrored.push(firstR + i));
    this.#height = floats(p);
    this.#ratio = floats(p);
    this.#error = floats(p);
  }

  *bound(node: FocusNode): Task<number> {
    const { incumbent, tightening, region: { n }, env: { counter } } = this.#context;
    if (!this.#isOpened) yield* this.#open(node);
    if (!this.#ranges) return Infinity;
    const lifted = this.#lifted, cuts = this.#cuts, { lp } = cuts;
    lifted.lower.set(this.#ranges.lower);
    lifted.upper.set(this.#ranges.upper);
    for (let k = 0; k < 2 * lifted.p; k++) {
      lifted.raise(lifted.firstD + k, node.lower[n + k]);
      lifted.cap(lifted.firstD + k, node.upper[n + k]);
    }
    counter.spend(8 * n);

    this.#tightening.forget();
    for (let round = 0; round < MOST_ROUNDS; round++) {
      if (round > 0 && !(yield* this.#tightening.under(this.#error, incumbent))) return Infinity;
      if (tightening) lifted.share(incumbent.value);
      if (lifted.isEmpty()) return Infinity;
      const before = incumbent.threshold - node.bound;
      node.bound = Math.max(node.bound, lifted.floor());
      if (node.bound < incumbent.threshold) yield* this.#solve(node);
      if (node.bound >= incumbent.threshold) return node.bound;
      if (lp.claim !== "optimal" || !tightening) break;
      cuts.lagrangian.shrink(up(incumbent.value - lp.bound));
      if (round > 0 && !(incumbent.threshold - node.bound < (1 - PROGRESS) * before)) break;
    }
    this.#advise(node);
    return node.bound;
  }

  /** A resumed search opens at whichever box comes first. */
  *#open(node: FocusNode): Task {
    const separation = this.#separation, root = rootOf(this.#context);
    node.bound = Math.max(node.bound, root.floor());
    if (yield* separation.findRanges(root)) {
      const { scale, typical } = separation;
      const image = imageOf(root, this.#reference, scale, typical, ROWS_PER_RATIO * root.p);
      this.#ranges = LiftedBox.root(image);
      this.#ranges.lower.set(root.lower.subarray(root.firstD), 2 * root.p);
      this.#ranges.upper.set(root.upper.subarray(root.firstD), 2 * root.p);
      this.#lifted = LiftedBox.root(image);
      this.#cuts = new OuterCuts(image, this.#lifted, this.#context.env);
      this.#tightening = new Tightening(this.#lifted, this.#cuts);
    }
    this.#isOpened = true;
  }

  /** Minimises Σ r, adding cuts for as long as they, more than the envelope's error, keep the gap open. */
  *#solve(node: FocusNode): Task {
    const { incumbent } = this.#context, cuts = this.#cuts;
    cuts.write(incumbent.value);
    for (let round = 1;; round++) {
      node.bound = Math.max(node.bound, yield* cuts.leastSum(incumbent.threshold));
      if (node.bound >= incumbent.threshold || cuts.lp.claim !== "optimal") return;
      cuts.measure(this.#height, this.#ratio, this.#error);
      const value = this.#ratio.reduce((a, b) => a + b), gap = incumbent.threshold - node.bound;
      if (value - incumbent.threshold > SHALLOW * gap || round === MOST_ROUNDS) return;
      if (!(yield* this.#separation.separate(cuts, cuts.lp.x, value, WANTED * gap))) return;
    }
  }

  /** Stores the ranges, and weighs each by its ratio's error; or by its swing, if that explains nothing. */
  #advise(node: FocusNode): void {
    const { incumbent, region: { n } } = this.#context, lifted = this.#lifted, { p } = lifted;
    const total = this.#error.reduce((a, b) => a + b);
    const explains = this.#cuts.lp.claim === "optimal" &&
      total > 0.01 * (incumbent.threshold - node.bound);
    if (explains) this.#failures.succeed();
    const divides = explains || this.#failures.fail();
    for (let k = 0; k < 2 * p; k++) {
      const j = n + k, i = k % p;
      node.lower[j] = lifted.lower[lifted.firstD + k];
      node.upper[j] = lifted.upper[lifted.firstD + k];
      node.omega[j] = (node.lower[j] + node.upper[j]) / 2;
      if (!divides || i === this.#reference) continue;
      node.weights[j] = explains
        ? this.#error[i] * placeCut(node, j, k < p ? this.#height[i] : this.#ratio[i], k < p)
        : lifted.width(lifted.firstR + i) / lifted.width(lifted.firstD + k);
    }
  }
}
