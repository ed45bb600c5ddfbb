/** The expansion's inner loop: adds up the ratios' quadratics, in the terms of `underestimate.ts`. */
import { floats } from "../../arrays.ts";
import { EPSILON } from "../../model/interval.ts";
import { Sum } from "../../model/sum.ts";
import { OuterProducts } from "./outer_products.ts";

/** Where a denominator varies by more than this share of itself, its ratio gets no quadratic. */
const STEEP = 0.95;
/** Where it varies by less than this share, intervals give κ well enough. */
const GENTLE = 0.05;

/** The box of an expansion, and the arrays that its sums are added to. */
export interface Frame {
  readonly table: Float64Array;
  readonly floors: Float64Array;
  readonly half: Float64Array;
  /** How far each variable is from zero at most. */
  readonly reach: Float64Array;
  /** The anchor in the variables' own terms, and as τ. */
  readonly anchor: Float64Array;
  readonly offset: Float64Array;
  readonly linear: Float64Array;
  readonly square: Float64Array;
  readonly remainder: Float64Array;
}

export class RatioSums {
  /** The sum of the ratios at the anchor, and what rounding may have added to the whole quadratic. */
  sum: Sum = new Sum();
  allowance: number = 0;
  /** The ratios that were left out as too steep, for the caller to take away. */
  readonly steep: number[] = [];
  readonly #frame: Frame;
  readonly #g: Float64Array;
  readonly #e: Float64Array;
  readonly #products: OuterProducts;
  readonly #termRounding: number;
  readonly #sumRounding: number;
  /** No coordinate of t − τ exceeds this. */
  #span = 1;

  constructor(frame: Frame) {
    const { half: { length: k }, floors: { length: p }, square } = this.#frame = frame;
    this.#g = floats(k);
    this.#e = floats(k);
    this.#products = new OuterProducts(k, square);
    this.#termRounding = (k + 12) * EPSILON;
    this.#sumRounding = (p + 2 * k + 8) * EPSILON;
  }

  clear(isCentred: boolean): void {
    this.#span = isCentred ? 1 : 2;
    this.sum = new Sum();
    this.allowance = 0;
  }

  add(from: number, to: number): void {
    const k = this.#g.length;
    if (k >= 1 && k <= 3) this.#addInThree(from, to);
    else this.#addInAny(from, to);
  }

  #addInAny(from: number, to: number): void {
    const { table, floors, half, reach, anchor, offset, linear, remainder } = this.#frame;
    const g = this.#g, e = this.#e, sum = this.sum, span = this.#span;
    const products = this.#products, { left, right } = products;
    const k = half.length, anchored = span > 1 ? k : 0;
    const termRounding = this.#termRounding, sumRounding = this.#sumRounding;
    let allowance = 0;
    for (let i = from; i < to; i++) {
      const c = 2 * i * (k + 2) | 0, d = c + k + 2 | 0;
      let N = table[c + k], D = table[d + k], sizeN = Math.abs(N), sizeD = Math.abs(D);
      for (let j = 0; j < k; j++) {
        const cj = table[c + j | 0], dj = table[d + j | 0];
        N += cj * anchor[j];
        D += dj * anchor[j];
        sizeN += Math.abs(cj) * reach[j];
        sizeD += Math.abs(dj) * reach[j];
      }
      // On the box, u is within a of `midU`, and 1 + v within b of `height`.
      const inverse = 1 / D, r = N * inverse;
      let a = 0, b = 0, midU = 0, height = 1;
      for (let j = 0; j < k; j++) {
        const scale = half[j] * inverse, dj = table[d + j | 0];
        const gj = g[j] = (table[c + j | 0] - r * dj) * scale, ej = e[j] = dj * scale;
        a += Math.abs(gj);
        b += Math.abs(ej);
      }
      for (let j = 0; j < anchored; j++) {
        midU -= g[j] * offset[j];
        height -= e[j] * offset[j];
      }
      const errorN = termRounding * sizeN + table[c + k + 1];
      const errorD = termRounding * sizeD + table[d + k + 1];
      const spread = b + 2 * errorD * inverse;
      if (!(D > 0 && spread < STEEP * height)) {
        this.steep.push(i);
        continue;
      }

      // The rounding above amounts to a change of N and D by at most errorN and errorD.
      const amplified = 1 / (height - spread), swing = (a + Math.abs(midU)) * amplified;
      const error = (errorN + (Math.abs(r) + swing) * errorD) * inverse * amplified;

      // If u + trial · (1 + v) ≥ −shortfall, then κ = trial + shortfall / (1 + v) will do. The trial
      // is 0, or Dinkelbach's step from there.
      let kappa = (a - midU + 2 * termRounding * a) * amplified;
      if (spread > GENTLE * height && a > midU) {
        let whereLeast = height;
        for (let j = 0; j < k; j++) whereLeast -= signOf(g[j]) * e[j];
        const trial = (a - midU) / whereLeast;
        let shortfall = 2 * termRounding * (a + trial * (1 + b)) - midU - trial * height;
        for (let j = 0; j < k; j++) shortfall += Math.abs(g[j] + trial * e[j]);
        kappa = shortfall > 0 ? trial + shortfall * amplified : trial;
      }
      const fall = r - floors[i] + 2 * error;
      kappa = (fall < kappa ? fall : kappa) * (1 + termRounding);

      allowance += 2 * error + sumRounding * span * (a + span * (a + Math.abs(kappa) * b) * b);
      sum.add(r);
      const at = products.reserve();
      for (let j = 0; j < k; j++) {
        linear[j] += g[j];
        remainder[j] += (Math.abs(g[j]) * b + 2 * swing * Math.abs(e[j])) * b;
        left[at + j | 0] = g[j] + kappa * e[j];
        right[at + j | 0] = e[j];
      }
    }
    products.flush();
    this.allowance += allowance;
  }

  /**
   * The same steps for up to three variables, without the loops over them: a third
   * faster. A missing variable reads the table's next entry, and multiplies it by zero.
   */
  #addInThree(from: number, to: number): void {
    const { table, floors, half, reach, anchor, offset, linear, square, remainder } = this.#frame;
    const k = half.length, sum = this.sum, span = this.#span;
    const termRounding = this.#termRounding, sumRounding = this.#sumRounding;
    const entry = (vector: Float64Array, j: number): number => j < k ? vector[j] : 0;
    const hx = half[0], hy = entry(half, 1), hz = entry(half, 2);
    const rx = reach[0], ry = entry(reach, 1), rz = entry(reach, 2);
    const x = anchor[0], y = entry(anchor, 1), z = entry(anchor, 2);
    const tx = offset[0], ty = entry(offset, 1), tz = entry(offset, 2);
    let lx = 0, ly = 0, lz = 0, mx = 0, my = 0, mz = 0, allowance = 0;
    let xx = 0, yy = 0, zz = 0, xy = 0, xz = 0, yz = 0;
    for (let i = from; i < to; i++) {
      const c = 2 * i * (k + 2) | 0, d = c + k + 2 | 0;
      const cx = table[c], cy = table[c + 1 | 0], cz = table[c + 2 | 0], alpha = table[c + k | 0];
      const dx = table[d], dy = table[d + 1 | 0], dz = table[d + 2 | 0], gamma = table[d + k | 0];
      const D = gamma + dx * x + dy * y + dz * z;
      const inverse = 1 / D, r = (alpha + cx * x + cy * y + cz * z) * inverse;
      const sx = hx * inverse, sy = hy * inverse, sz = hz * inverse;
      const gx = (cx - r * dx) * sx, gy = (cy - r * dy) * sy, gz = (cz - r * dz) * sz;
      const ex = dx * sx, ey = dy * sy, ez = dz * sz;
      const a = Math.abs(gx) + Math.abs(gy) + Math.abs(gz), midU = -gx * tx - gy * ty - gz * tz;
      const b = Math.abs(ex) + Math.abs(ey) + Math.abs(ez),
        height = 1 - ex * tx - ey * ty - ez * tz;
      const sizeN = Math.abs(alpha) + Math.abs(cx) * rx + Math.abs(cy) * ry + Math.abs(cz) * rz;
      const sizeD = Math.abs(gamma) + Math.abs(dx) * rx + Math.abs(dy) * ry + Math.abs(dz) * rz;
      const errorN = termRounding * sizeN + table[c + k + 1 | 0];
      const errorD = termRounding * sizeD + table[d + k + 1 | 0];
      const spread = b + 2 * errorD * inverse;
      if (!(D > 0 && spread < STEEP * height)) {
        this.steep.push(i);
        continue;
      }

      const amplified = 1 / (height - spread), swing = (a + Math.abs(midU)) * amplified;
      const error = (errorN + (Math.abs(r) + swing) * errorD) * inverse * amplified;
      let kappa = (a - midU + 2 * termRounding * a) * amplified;
      if (spread > GENTLE * height && a > midU) {
        const trial = (a - midU) / (height - signOf(gx) * ex - signOf(gy) * ey - signOf(gz) * ez);
        const shortfall = 2 * termRounding * (a + trial * (1 + b)) - midU - trial * height +
          Math.abs(gx + trial * ex) + Math.abs(gy + trial * ey) + Math.abs(gz + trial * ez);
        kappa = shortfall > 0 ? trial + shortfall * amplified : trial;
      }
      const fall = r - floors[i] + 2 * error;
      kappa = (fall < kappa ? fall : kappa) * (1 + termRounding);

      allowance += 2 * error + sumRounding * span * (a + span * (a + Math.abs(kappa) * b) * b);
      sum.add(r);
      const fx = gx + kappa * ex, fy = gy + kappa * ey, fz = gz + kappa * ez;
      lx += gx;
      ly += gy;
      lz += gz;
      mx += (Math.abs(gx) * b + 2 * swing * Math.abs(ex)) * b;
      my += (Math.abs(gy) * b + 2 * swing * Math.abs(ey)) * b;
      mz += (Math.abs(gz) * b + 2 * swing * Math.abs(ez)) * b;
      xx += fx * ex;
      yy += fy * ey;
      zz += fz * ez;
      xy += fx * ey + fy * ex;
      xz += fx * ez + fz * ex;
      yz += fy * ez + fz * ey;
    }
    const slopes = [lx, ly, lz],
      missed = [mx, my, mz],
      products = [xx, xy, xz, 0, yy, yz, 0, 0, zz];
    for (let j = 0; j < k; j++) {
      linear[j] += slopes[j];
      remainder[j] += missed[j];
      for (let l = j; l < k; l++) square[j * k + l] -= products[3 * j + l];
    }
    this.allowance += allowance;
  }
}

/** 1 or −1, without a branch for the processor to guess. */
function signOf(value: number): number {
  return 2 * +(value > 0) - 1;
}
