/** The models that SCIP is given; scip.py says what their words mean. */
import type { Case } from "./cases.ts";

/** The fastest for `square`, `dea` and `assortment`, where it beats the MILP. */
export const OTHER_MODEL = "product+no-multistart+obbt";
const SMALL_MODELS = ["curve+no-nlp+lean", OTHER_MODEL, "curve"];

/**
 * The fastest formulations and settings found, by a name's first word or else by family. Where no
 * one model is fastest throughout, each is run, and the fastest on the problem counts.
 */
const MODELS: Record<string, string[]> = {
  capture: ["saturation+no-nlp+no-cuts+lean", "haase+no-cuts+lean"],
  "200_20_set1": [OTHER_MODEL, "conic+no-nlp+lean"],
  "100_100_hard_set1": ["milp+no-cuts+lean"],
  "500_50_set1": [OTHER_MODEL],
  minlplib: SMALL_MODELS,
  stalls: SMALL_MODELS,
  share: ["chords+no-nlp+lean"],
  sparse: ["product+no-nlp+lean"],
  supply: ["charnes-cooper+lean"],
  wide: ["division+no-nlp+lean"],
  tall: ["division+no-nlp+no-cuts+lean"],
  bowl: ["division+no-nlp+no-cuts+lean"],
  concave: ["curve+no-nlp+no-cuts+lean"],
};

export function modelsFor({ name, family }: Pick<Case, "name" | "family">): string[] {
  const key = [name.split("-")[0], family].find((key) => Object.hasOwn(MODELS, key));
  return key ? MODELS[key] : [OTHER_MODEL];
}
