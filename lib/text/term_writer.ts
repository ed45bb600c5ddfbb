import { type Affine, coefficient, type Fraction, type RatioTerm } from "../internal.ts";

/** Writes affine functions and terms as lists of pieces, between which a line may break. */
export class TermWriter {
  readonly #names: string[];
  /** Whether the next function lists every variable, zeros included, to fix their order. */
  #listsAll: boolean;

  constructor(names: string[], listsAll: boolean) {
    this.#names = names;
    this.#listsAll = listsAll;
  }

  /** The terms without the constant. They name a variable even if all are zero. */
  linear(affine: Affine): string[] {
    return this.#pieces(affine, 0, true);
  }

  affine(affine: Affine): string[] {
    return this.#pieces(affine, affine.constant, false);
  }

  ratio({ numerator, denominator }: Fraction): string[] {
    const above = this.affine(numerator);
    // A denominator that names no variable would read back as a plain division.
    const [first, ...rest] = grouped(this.#pieces(denominator, denominator.constant, true));
    return [...above.length > 1 ? grouped(above) : above, `/ ${first}`, ...rest];
  }

  /** With `^1`, a weight stays out of the numerator, and a lone ratio makes a sum constraint. */
  term(one: RatioTerm, isLone = false): string[] {
    const { apply, weight = 1, numerator } = one;
    if (isPlain(one) && !isLone) return this.ratio(one);
    const inside = apply && isOverOne(one)
      ? this.#pieces(numerator, numerator.constant, true)
      : this.ratio(one);
    const [first, ...rest] = apply === "abs"
      ? enclosed("abs(", inside, ")")
      : enclosed("", grouped(inside), apply ? "^2" : "^1");
    return [term(weight, first), ...rest];
  }

  /** A max or min, with a list for each of its terms. The first always names a variable. */
  extremum(kind: "max" | "min", terms: readonly RatioTerm[]): string[][] {
    return terms.map((one, k) => {
      const pieces = isPlain(one) && isOverOne(one)
        ? this.#pieces(one.numerator, one.numerator.constant, k === 0)
        : this.term(one);
      return enclosed(k === 0 ? `${kind}(` : "", pieces, k < terms.length - 1 ? "," : ")");
    });
  }

  /** The left side of a sum constraint. */
  sum(ratios: readonly RatioTerm[], linear?: Affine): string[] {
    if (ratios.length === 0) {
      return linear ? this.#pieces(linear, linear.constant, true) : [term(0, this.#names[0])];
    }
    const isLone = ratios.length === 1 && (!linear || isConstant(linear));
    const parts = ratios.map((one) => this.term(one, isLone));
    if (linear) parts.push(this.affine(linear));
    return parts.flatMap(([first, ...rest], k) => [k === 0 ? first : joined(first), ...rest]);
  }

  #pieces(affine: Affine, constant: number, needsVariable: boolean): string[] {
    const indices = this.#listsAll
      ? [...this.#names.keys()]
      : [...affine.indices].filter((_, k) => affine.values[k] !== 0);
    this.#listsAll = false;
    if (needsVariable && indices.length === 0) indices.push(0);
    const pieces = indices.map((j) => term(coefficient(affine, j), this.#names[j]));
    if (constant !== 0 || pieces.length === 0) pieces.push(term(constant));
    return pieces.map((piece, k) => k === 0 ? piece : joined(piece));
  }
}

function isPlain({ apply, weight = 1 }: RatioTerm): boolean {
  return !apply && weight === 1;
}

function isConstant({ values }: Affine): boolean {
  return values.every((value) => value === 0);
}

function isOverOne({ denominator }: Fraction): boolean {
  return denominator.constant === 1 && isConstant(denominator);
}

function term(value: number, name?: string): string {
  if (name === undefined) return `${value}`;
  return value === 1 ? name : value === -1 ? `-${name}` : `${value} ${name}`;
}

/** A piece as it is written after another. */
export function joined(piece: string): string {
  return piece.startsWith("-") ? `- ${piece.slice(1)}` : `+ ${piece}`;
}

function grouped(pieces: string[]): string[] {
  if (pieces.length === 1 && !/^-| /.test(pieces[0])) return pieces;
  return enclosed("(", pieces, ")");
}

function enclosed(open: string, pieces: string[], close: string): string[] {
  pieces[0] = open + pieces[0];
  pieces[pieces.length - 1] += close;
  return pieces;
}
