/** The problems to time: the default set, and what the command line names. */
import { basename } from "node:path";
import type { Problem } from "../../mod.ts";
import { FAMILIES, generated, times, uniform } from "../../examples/families.ts";

export interface Case {
  name: string;
  family: string;
  /** Lazy, so that one large generated problem at a time is in memory. */
  load(): Problem;
}

/**
 * The sizes of each family, with how many seeds each runs on. A size that SCIP cannot finish has
 * one: another seed would cost a minute, and add only another lower bound to the mean.
 */
const SIZES: Record<string, Record<string, number>> = {
  wide: { "2-100-1000": 3, "3-100-1000": 3, "5-50-500": 3, "2-100-5000": 3, "3-100-20000": 1 },
  square: { "5-60-40": 3, "10-60-40": 3, "15-60-40": 3 },
  tall: { "200-3-3": 3, "50-5-5": 1, "30-10-10": 1, "200-6-6": 1, "10000-3-3": 1 },
  bowl: { "10-3-3": 3, "200-3-3": 3, "100-5-5": 1, "10000-3-3": 1 },
  concave: { "50-1-50": 3, "500-1-500": 3 },
};

/**
 * The cases for families, names such as `wide-3-100-1000-1`, and JSON files. With no family and no
 * name, every family comes before the files.
 */
export function casesOf(words: readonly string[], seeds?: number): Case[] {
  return (words.every(isFile) ? [...FAMILIES, ...words] : words).flatMap((word) => {
    if (isFile(word)) return stored(word);
    if (FAMILIES.includes(word)) {
      return Object.entries(SIZES[word]).flatMap(([size, usual]) =>
        times(seeds ?? usual, (i) => seeded(`${word}-${size}-${i + 1}`))
      );
    }
    if (FAMILIES.includes(familyOf(word)) && /^[a-z]+(-\d+){4}$/.test(word)) return seeded(word);
    throw new RangeError(
      `"${word}" is not a family (${FAMILIES.join(", ")}), a name such as wide-3-100-1000-1, ` +
        "or a .json file.",
    );
  });
}

function isFile(word: string): boolean {
  return word.endsWith(".json");
}

function familyOf(name: string): string {
  return name.split(/[-_ .]/)[0];
}

function named(name: string, load: () => Problem): Case {
  return { name, family: familyOf(name), load };
}

/** Reads the file now, so that a mistyped path does not fail twenty minutes into the run. */
function stored(path: string): Case {
  try {
    const problem = JSON.parse(Deno.readTextFileSync(path));
    return named(basename(path, ".json"), () => problem);
  } catch (cause) {
    throw new RangeError(`Cannot read ${path}: ${(cause as Error).message}`, { cause });
  }
}

function seeded(name: string): Case {
  return named(name, () => generated(name));
}

/** One ratio over 500 sparse rows x[j] + x[j + 1] ≥ b, and 30 full ones that send it to HiGHS. */
export function chain(): Problem {
  const rows = 500;
  const draw = uniform(1);
  const vector = (low: number, high: number): number[] => times(rows + 1, () => draw(low, high));
  return {
    ratios: [{ c: vector(1, 2), alpha: 1, d: vector(0, 0.1), gamma: rows }],
    constraints: [
      ...times(rows, (j) => ({
        a: { indices: [j, j + 1], values: [1, 1] },
        op: ">=" as const,
        b: draw(0.5, 1.5),
      })),
      ...times(30, () => ({ a: vector(0, 1), b: rows })),
    ],
    upper: 1,
  };
}
