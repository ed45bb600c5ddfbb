/** Short digests that tell damage and mix-ups. They are no defence against forgery. */
import type { Affine } from "../model/affine.ts";
import { type Model, termsOf } from "../model/model.ts";

const number = new DataView(new ArrayBuffer(8));

/** 64 bits that depend on a sequence of numbers. Part of the checkpoint format: never change it. */
export class Digest {
  #first = 0x243f6a88;
  #second = 0x13198a2e;

  add(value: number): void {
    number.setFloat64(0, value + 0, true);
    const first = Math.imul(this.#first ^ number.getInt32(0, true), 0x9e3779b1);
    const second = Math.imul(this.#second ^ number.getInt32(4, true), 0x85ebca6b);
    this.#first = (first << 13 | first >>> 19) + second | 0;
    this.#second = (second << 17 | second >>> 15) ^ this.#first;
  }

  addAll(values: ArrayLike<number>): void {
    this.add(values.length);
    for (let k = 0; k < values.length; k++) this.add(values[k]);
  }

  addText(text: string): void {
    this.addAll(Array.from(text, (letter) => letter.charCodeAt(0)));
  }

  toString(): string {
    const hex = (word: number): string => (word >>> 0).toString(16).padStart(8, "0");
    return hex(this.#first) + hex(this.#second);
  }
}

const known = new WeakMap<Model, string>();

/** Identifies a problem, whatever its variables' names and however its vectors were given. */
export function fingerprint(model: Model): string {
  if (known.has(model)) return known.get(model)!;
  const { n, sense, ratios, linear, constraints, ratioConstraints, lower, upper, integers } = model;
  const digest = new Digest();
  function addAffine({ indices, values, constant }: Affine): void {
    for (let k = 0; k < values.length; k++) {
      if (values[k] === 0) continue;
      digest.add(indices[k]);
      digest.add(values[k]);
    }
    digest.add(-1);
    digest.add(constant);
  }
  digest.addAll([
    n,
    sense,
    ratios.length,
    linear ? 1 : 0,
    constraints.length,
    ratioConstraints.length,
  ]);
  for (const { numerator, denominator } of [...ratios, ...ratioConstraints]) {
    addAffine(numerator);
    addAffine(denominator);
  }
  if (linear) addAffine(linear);
  for (const { affine } of constraints) addAffine(affine);
  for (const { op } of [...constraints, ...ratioConstraints]) digest.add(op.charCodeAt(0));
  for (const list of [ratioConstraints.map(({ value }) => value), lower, upper, integers]) {
    digest.addAll(list);
  }
  // What follows adds nothing for a plain sum of ratios, so those keep their fingerprints.
  const sums = model.sumConstraints ?? [];
  if (model.worstCase) digest.addText("worst");
  for (const { ratios, linear, op, value } of sums) {
    digest.addAll([ratios.length, op.charCodeAt(0), value]);
    for (const { numerator, denominator } of termsOf({ ratios, linear })) {
      [numerator, denominator].forEach(addAffine);
    }
  }
  [ratios, ...sums.map((sum) => sum.ratios)].flat().forEach(({ apply, weight }, i) => {
    if (apply || weight !== undefined) digest.addText(`${i} ${apply} ${weight}`);
  });
  known.set(model, digest.toString());
  return digest.toString();
}
