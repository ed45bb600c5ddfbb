/** An LP whose links are true inequalities as they stand, so that its bound may rest on them. */
import { floats } from "../arrays.ts";
import { type Box, EPSILON, newBox } from "../model/interval.ts";
import type { Region } from "../model/region.ts";
import { Sum } from "../model/sum.ts";
import type { Environment, Extension } from "./lp.ts";
import { type Remainder, SafeLp } from "./safe_lp.ts";

/**
 * With a weight of the right sign, a link adds at most 0 at a feasible point. What is then left on
 * each extra and each free function is bounded over that index's `range`.
 */
export class LinkedLp implements Remainder {
  readonly lp: SafeLp;
  /** For each extra and free function, by its index: a finite range that holds it. */
  readonly range: Box;
  readonly #rate: Float64Array;
  readonly #magnitude: Float64Array;

  constructor(region: Region, env: Environment, extension: Extension) {
    const { firstLink } = this.lp = new SafeLp(region, env, extension, this);
    this.range = newBox(firstLink);
    [this.#rate, this.#magnitude] = [floats(firstLink), floats(firstLink)];
  }

  /** Gives an extra or a free function its range, which the LP enforces if it is `binding`. */
  setRange(v: number, low: number, high: number, binding: boolean): void {
    const { lp, range } = this, size = Math.max(-low, high);
    [range.lower[v], range.upper[v]] = [low, high];
    if (!binding) return;
    [lp.lower[v], lp.upper[v]] = [low, high];
    lp.unit[v] = Math.max(high - low, 1e-6 * size) || 1;
    lp.magnitude[v] = size + Math.abs(lp.affines[v - lp.firstAffine]?.constant ?? 0);
  }

  /** Makes link k say `low` ≤ Σ coefficient · index ≤ `high`. Its indices must have their ranges. */
  setLink(k: number, coefficients: readonly number[], low: number, high: number): void {
    const { lp } = this, v = lp.firstLink + k, start = lp.linkStart[k];
    let unit = 0, magnitude = 0;
    for (let place = 0; place < coefficients.length; place++) {
      const a = lp.linkCoefficient[start + place] = coefficients[place],
        index = lp.linkIndex[start + place];
      if (index < lp.firstAffine) unit = Math.max(unit, Math.abs(a) * lp.unit[index]);
      magnitude += Math.abs(a) * lp.magnitude[index];
    }
    [lp.lower[v], lp.upper[v], lp.magnitude[v]] = [low, high, magnitude];
    lp.unit[v] = unit || lp.unit[lp.linkIndex[start + coefficients.length - 1]];
    lp.linkVersion++;
  }

  floor(ray: boolean): number {
    const { firstAffine, firstFreeAffine, firstLink, size, weight, cost, lower, upper } = this.lp;
    const { linkStart, linkIndex, linkCoefficient } = this.lp,
      rate = this.#rate,
      magnitude = this.#magnitude;
    for (let v = 0; v < firstLink; v++) {
      const own = ray ? 0 : cost[v], taken = v < firstFreeAffine ? 0 : weight[v];
      rate[v] = own - taken;
      magnitude[v] = Math.abs(own) + Math.abs(taken);
    }
    const sum = new Sum();
    let links = 0, doubt = 0;
    for (let v = firstLink; v < size; v++) {
      const w = weight[v], side = w > 0 ? upper[v] : lower[v];
      if (w === 0 || !Number.isFinite(w * side)) continue;
      links++;
      sum.add(-w * side);
      for (let k = linkStart[v - firstLink]; k < linkStart[v - firstLink + 1]; k++) {
        rate[linkIndex[k]] += w * linkCoefficient[k];
        magnitude[linkIndex[k]] += Math.abs(w * linkCoefficient[k]);
      }
    }
    for (let v = 0; v < firstLink; v++) {
      if (magnitude[v] === 0 || (v >= firstAffine && v < firstFreeAffine)) continue;
      const low = this.range.lower[v], high = this.range.upper[v];
      sum.add(rate[v] * (rate[v] > 0 ? low : high));
      doubt += magnitude[v] * Math.max(-low, high);
    }
    return sum.total -
      EPSILON * (2 * sum.size + (links / 2 + 3) * doubt + Math.abs(this.lp.floorOfX));
  }
}
