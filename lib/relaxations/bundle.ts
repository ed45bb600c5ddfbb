/** The LP that minimises the highest of a few planes over the region. */
import { floats } from "../arrays.ts";
import type { Environment } from "../lp/lp.ts";
import { type Remainder, SafeLp } from "../lp/safe_lp.ts";
import { identity } from "../model/affine.ts";
import { EPSILON } from "../model/interval.ts";
import type { Region } from "../model/region.ts";

const SLOTS = 12;

/** The LP's one extra is θ, its free functions are the planes, and its links say θ ≥ plane. */
export class Bundle implements Remainder {
  readonly lp: SafeLp;
  /** For each slot, the solve in which its plane was last of use; −1 if it is empty. */
  readonly #lastUse: number[] = new Array(SLOTS).fill(-1);
  #solves = 0;
  #hasWeights = false;

  constructor(region: Region, env: Environment) {
    const { n, rows } = region, first = 1 + rows.length;
    const affines = this.#lastUse.map(() => ({
      indices: identity(n),
      values: floats(n),
      constant: 0,
    }));
    const links = affines.map((_, slot) => [0, first + slot]);
    const lp = this.lp = new SafeLp(region, env, { extras: 1, affines, links }, this);
    lp.linkCoefficient.forEach((_, k) => lp.linkCoefficient[k] = k % 2 === 0 ? 1 : -1);
    lp.cost[0] = 1;
  }

  /** Drops the planes, which hold only within the box that they were made for. */
  clear(): void {
    this.#lastUse.fill(-1);
    this.lp.lower.fill(-Infinity, this.lp.firstLink);
    this.lp.restore([]);
  }

  /** Adds a copy of the plane, in place of the one that has been idle longest, and gives its slot. */
  add(slope: Float64Array, constant: number): number {
    const { lp } = this, lastUse = this.#lastUse;
    const slot = lastUse.indexOf(Math.min(...lastUse)), v = lp.firstFreeAffine + slot;
    const { indices, values } = lp.affines[v - lp.firstAffine];
    let steepest = 0, size = Math.abs(constant);
    for (let j = 0; j < slope.length; j++) {
      const rate = Math.abs(values[j] = slope[j]);
      if (rate > steepest) steepest = rate;
      size += rate;
    }
    lp.replace(v, { indices, values, constant });
    lastUse[slot] = ++this.#solves;
    const link = lp.firstLink + slot;
    lp.lower[link] = 0;
    lp.unit[0] = lp.unit[v] = lp.unit[link] = steepest || size || 1;
    lp.magnitude[0] = lp.magnitude[v] = lp.magnitude[link] = size;
    return slot;
  }

  /** Any mean of the planes lies below the objective too. */
  adjustWeights(ray: boolean): void {
    const { weight, firstFreeAffine } = this.lp;
    let sum = 0;
    for (let slot = 0, v = firstFreeAffine; slot < SLOTS; slot++, v++) {
      if (ray || this.#lastUse[slot] < 0 || !(weight[v] > 0 && weight[v] < Infinity)) weight[v] = 0;
      else this.#lastUse[slot] = this.#solves + Math.min(weight[v], 0.9);
      sum += weight[v];
    }
    this.#hasWeights = sum > 0 && sum < Infinity;
    for (let v = firstFreeAffine; v < firstFreeAffine + SLOTS && sum > 0; v++) weight[v] /= sum;
  }

  /** The weights add up to 1 only to rounding. */
  floor(ray: boolean): number {
    if (ray) return 0;
    return this.#hasWeights ? -(SLOTS + 2) * EPSILON * Math.abs(this.lp.floorOfX) : -Infinity;
  }
}
