/** The problems to time: the default set, and what the command line names. */
import { basename, join } from "node:path";
import type { Problem } from "../../mod.ts";
import { parseProblem } from "../../lib/text/mod.ts";
import { FAMILIES, generated, times, uniform } from "../../lib/lab/mod.ts";
import stalls from "../../tests/fixtures/stalls.json" with { type: "json" };
import { KINDS, plant } from "../../tests/support/everyday.ts";
import { PUBLIC_SETS } from "./public.ts";
import { sparse } from "./sparse.ts";

/** Who made a problem: others, this project, or whoever named its file. */
export type Origin = "public" | "own" | "file";

export interface Case {
  name: string;
  family: string;
  origin: Origin;
  /** Whether only the relative gap counts, for an objective far below 1. */
  relativeOnly?: boolean;
  /** Lazy, so that one large generated problem at a time is in memory. */
  load(): Problem;
}

export interface Selection {
  /** For each size of a generated family, and each everyday kind. */
  seeds?: readonly number[];
  /** The directory of the public data. */
  data?: string;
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

const USUAL_SEEDS = [1, 2, 3];

const SPARSE = [
  "transport-2-250-1",
  "transport-3-100-1",
  "chain-2-3000-1",
  "chain-3-1000-1",
  "supply-1-2000-1",
  "supply-1-8760-1",
];

/** The sets of our own that are not one generated family. */
const OWN_SETS: Record<string, (seeds: readonly number[]) => Omit<Case, "family" | "origin">[]> = {
  stalls: () =>
    stalls.map(({ name, problem, text }) => ({
      name,
      load: () => (problem ?? parseProblem(text!).toJSON()) as Problem,
    })),
  sparse: () => SPARSE.map((name) => ({ name, load: () => sparse(name) })),
  // The slow end of the generated families.
  slow: (seeds) =>
    [
      "wide-10-50-500-3",
      ...["wide-8-50-500", "square-20-60-40", "bowl-100-15-15"].flatMap((size) =>
        seeds.map((seed) => `${size}-${seed}`)
      ),
    ].map(seeded),
  // The problems of the kind `open` may have no optimum.
  everyday: (seeds) =>
    KINDS.filter((kind) => kind !== "open").flatMap((kind) =>
      seeds.map((seed) => {
        const { problem, options } = plant(kind, seed);
        const relativeOnly = options.relativeGap !== undefined;
        return { name: `${kind}-${seed}`, relativeOnly, load: () => problem };
      })
    ),
};

/**
 * The cases for sets, names such as `wide-3-100-1000-1`, and JSON files. With no set and no name,
 * the usual sets come before the files.
 */
export function casesOf(words: readonly string[], { seeds, data }: Selection = {}): Case[] {
  const usual = [...data ? Object.keys(PUBLIC_SETS) : [], "stalls", "sparse", ...FAMILIES];
  return (words.every(isFile) ? [...usual, ...words] : words).flatMap((word): Case | Case[] => {
    if (isFile(word)) return stored(word);
    if (Object.hasOwn(PUBLIC_SETS, word)) return published(word, data);
    if (Object.hasOwn(OWN_SETS, word)) {
      return OWN_SETS[word](seeds ?? USUAL_SEEDS)
        .map((one) => ({ ...one, family: word, origin: "own" }));
    }
    if (FAMILIES.includes(word)) {
      return Object.entries(SIZES[word]).flatMap(([size, count]) =>
        (seeds ?? USUAL_SEEDS.slice(0, count)).map((seed) => seeded(`${word}-${size}-${seed}`))
      );
    }
    if (FAMILIES.includes(familyOf(word)) && /^[a-z]+(-\d+){4}$/.test(word)) return seeded(word);
    const sets = [...Object.keys(PUBLIC_SETS), ...Object.keys(OWN_SETS), ...FAMILIES];
    throw new RangeError(
      `"${word}" is not a family (${sets.join(", ")}), a name such as wide-3-100-1000-1, ` +
        "or a .json file.",
    );
  });
}

/** The seeds that a count such as `3`, or a range such as `21-25`, stands for. */
export function seedsOf(text: string): number[] {
  const [, first = "1", last] = /^(?:(\d+)-)?(\d+)$/.exec(text) ?? [];
  if (+last >= +first) return times(+last - +first + 1, (k) => +first + k);
  throw new RangeError(`--seeds expects a count, or a range such as 21-25, but got "${text}".`);
}

function isFile(word: string): boolean {
  return word.endsWith(".json");
}

function familyOf(name: string): string {
  return name.split(/[-_ .]/)[0];
}

/** Files are read up front, so that a mistyped path does not fail twenty minutes into the run. */
function readNow<T>(path: string, parse: (text: string) => T): T {
  try {
    return parse(Deno.readTextFileSync(path));
  } catch (cause) {
    throw new RangeError(`Cannot read ${path}: ${(cause as Error).message}`, { cause });
  }
}

function stored(path: string): Case {
  const problem: Problem = readNow(path, JSON.parse), name = basename(path, ".json");
  return { name, family: familyOf(name), origin: "file", load: () => problem };
}

function published(family: string, data?: string): Case[] {
  if (!data) throw new RangeError(`"${family}" is public data: give its directory with --data.`);
  return PUBLIC_SETS[family].map(({ name, file, read }) => {
    const text = readNow(join(data, file), String);
    return { name, family, origin: "public", load: () => read(text) };
  });
}

function seeded(name: string): Case {
  return { name, family: familyOf(name), origin: "own", load: () => generated(name) };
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
