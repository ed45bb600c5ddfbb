/** The samples of public data sets, which are not in this repository. */
import type { Problem } from "../../mod.ts";
import { times } from "../../lib/lab/mod.ts";
import { assortment, capture, commonWeights, logit } from "./readers.ts";

export interface Source {
  name: string;
  /** Relative to the directory that `--data` names. */
  file: string;
  read(text: string): Problem;
}

/** Haase and Müller's 216 problems of 800 customers, as `file-alpha-beta-sites`. */
const CAPTURE_GRID = [25, 50].flatMap((sites) =>
  [0.05, 0.1, 0.2].flatMap((alpha) =>
    [1, 2, 5, 10].flatMap((beta) => times(9, (k) => `HM14_800_${sites}-${alpha}-${beta}-${k + 2}`))
  )
);
/** Prime to each of the grid's sides, so that the sample varies in every setting. */
const CAPTURE_STRIDE = 31;

export const PUBLIC_SETS: Record<string, Source[]> = {
  capture: [
    ...CAPTURE_GRID.filter((_, k) => k % CAPTURE_STRIDE === 0),
    ...["HM14_50_50", "HM14_200_100"].flatMap((file) => [`${file}-0.1-1-5`, `${file}-1-5-5`]),
    "capa_001-0.1-1-5",
  ].map((name) => {
    const [file, alpha, beta, count] = name.split("-");
    const read = (text: string): Problem => capture(text, +alpha, +beta, +count);
    return { name, file: `capture/${file}.txt`, read };
  }),
  // Named `file-v0-products`.
  logit: Object.entries({
    "200_20_set1": ["5-10", "5-20", "10-10", "10-20", "10-50"],
    "100_100_hard_set1": ["1-10", "1-20", "2-50", "1-100"],
    "500_50_set1": ["10-20", "10-50", "20-100"],
  }).flatMap(([file, settings]) =>
    settings.map((setting) => {
      const [v0, count] = setting.split("-").map(Number);
      const read = (text: string): Problem => logit(text, v0, count, file.includes("hard"));
      return { name: `${file}-${setting}`, file: `logit/${file}.txt`, read };
    })
  ),
  // From github.com/lanl-ansi/MINLPLib.jl, rewritten in the JSON form.
  minlplib: ["stockcycle", "ex1243", "loadbal"].map((name) => ({
    name,
    file: `minlplib/${name}.json`,
    read: (text) => JSON.parse(text),
  })),
  // The first of each size, named `assortment-products-ratios-number`.
  assortment: [50, 100, 200].flatMap((products) =>
    [5, 10, 25].map((classes) => ({
      name: `assortment-${products}-${classes}-0`,
      file: "assortment.json",
      read: (text: string) => assortment(text, `${products}_${classes}`, 0),
    }))
  ),
  dea: [{
    name: "dea-dairy",
    file: "milkProd.csv",
    read: (text) => commonWeights(text, ["energy", "vet", "cows"], ["milk"]),
  }, {
    name: "dea-schools",
    file: "charnes1981.csv",
    read: (text) => commonWeights(text, ["x1", "x2", "x3", "x4", "x5"], ["y1", "y2", "y3"]),
  }],
};
