/** An open box as hooks and callers see it. */
import { type Box, clamp } from "../model/interval.ts";
import type { Node, Split, Trial } from "../plugins/plugin.ts";
import type { Pseudocosts } from "../plugins/pseudocosts.ts";
import type { OpenBox } from "./box.ts";
import type { Pair } from "./trial.ts";

type Vectors = Pick<Node, "lower" | "upper" | "omega" | "weights">;

/** Up to this many coordinates, building the vectors costs less than putting it off. */
const FEW_COORDINATES = 128;

export class Nodes {
  readonly #root: Box;
  /** The root's ends and as many zeros, as plain arrays, once a node has needed them. */
  #plain?: number[][];
  readonly #sense: number;
  readonly #mirrored: readonly number[];
  readonly #pseudocosts?: Pseudocosts;

  /** `mirrored` lists the coordinates that the caller knows with the opposite sign. The weights are
   * multiplied by any `pseudocosts`. */
  constructor(root: Box, sense: number, mirrored: readonly number[], pseudocosts?: Pseudocosts) {
    this.#root = root;
    this.#sense = sense;
    this.#mirrored = mirrored;
    this.#pseudocosts = pseudocosts;
  }

  of(box: OpenBox): Node {
    const { id, parent, depth } = box;
    const bound = this.#sense * box.bound + 0;
    if (this.#root.lower.length <= FEW_COORDINATES) {
      const { lower, upper, omega, weights } = this.#vectorsOf(box);
      return { id, parent, depth, bound, lower, upper, omega, weights };
    }
    let vectors: Vectors | undefined;
    const built = (): Vectors => vectors ??= this.#vectorsOf(box);
    return {
      id,
      parent,
      depth,
      bound,
      get lower(): readonly number[] {
        return built().lower;
      },
      get upper(): readonly number[] {
        return built().upper;
      },
      get omega(): readonly number[] {
        return built().omega;
      },
      get weights(): readonly number[] {
        return built().weights;
      },
    };
  }

  /** A split of `node` as `observe` hears of it. */
  trial(node: Node, { index, at }: Split, pair: Pair, kept: boolean): Trial {
    const [first, second] = pair.map((bound) => this.#sense * bound + 0);
    const isMirrored = this.#mirrored.includes(index);
    return {
      node,
      split: { index, at },
      bounds: isMirrored ? [second, first] : [first, second],
      kept,
    };
  }

  #vectorsOf({ ranges, advice }: OpenBox): Vectors {
    const root = this.#root;
    const [low, high, zeros] = this.#plain ??= [
      Array.from(root.lower),
      Array.from(root.upper),
      Array.from(root.lower, () => 0.5).fill(0),
    ];
    const lower = low.slice(), upper = high.slice(), omega = zeros.slice(), weights = zeros.slice();
    for (let k = 0; k < ranges.length; k += 3) {
      lower[ranges[k]] = ranges[k + 1] + 0;
      upper[ranges[k]] = ranges[k + 2] + 0;
    }
    for (let j = 0; j < lower.length; j++) omega[j] = (lower[j] + upper[j]) / 2;
    for (let k = 0; k < advice.length; k += 3) {
      omega[advice[k]] = clamp(advice[k + 1], lower[advice[k]], upper[advice[k]]) + 0;
      weights[advice[k]] = advice[k + 2] * (this.#pseudocosts?.rate(advice[k]) ?? 1);
    }
    for (const j of this.#mirrored) {
      [lower[j], upper[j]] = [0 - upper[j], 0 - lower[j]];
      omega[j] = 0 - omega[j];
    }
    return { lower, upper, omega, weights };
  }
}
