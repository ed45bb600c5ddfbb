import { assert, assertEquals } from "@std/assert";
import { describe, it } from "@std/testing/bdd";
import { LIES, lying } from "../support/engines.ts";
import { KINDS } from "../support/everyday.ts";
import { forSeeds } from "../support/properties.ts";
import { decimalProblem, structuredProblem, STRUCTURES } from "../support/structured_problems.ts";
import {
  checkEnumerated,
  checkEnumeratedBlindfolded,
  checkPlanted,
  FIXED,
  inHaste,
} from "../support/wider_properties.ts";

/** The relaxation that each structure is there to test. */
const MEANT_FOR = {
  "binaries of any signs": "binary",
  "binaries in small ratios": "decomposition",
  "facility location, with weights up to 1e40": "binary",
  "assortments": "binary",
  "convex terms": "convex",
  "choices that define a variable": "convex",
};

describe("against enumeration", () => {
  it("a point that meets the constraints in decimals is never cut off", () =>
    forSeeds(400, (seed) => checkEnumerated(decimalProblem(seed), ["auto", "shen-li", ...FIXED])));

  for (const structure of Object.keys(STRUCTURES)) {
    const meant = MEANT_FOR[structure] ?? "envelope";
    const relaxations = structure.startsWith("facility") ? ["binary", "decomposition"] : FIXED;

    it(`every relaxation that takes them finds the optimum of ${structure}`, async () => {
      let taken = 0;
      await forSeeds(30, async (seed) => {
        const takers = await checkEnumerated(structuredProblem(structure, seed), [
          "auto",
          ...relaxations,
        ]);
        if (takers.includes(meant)) taken++;
      });
      assert(taken >= 25, `${meant} took ${taken}`);
    });

    it(`bounds hold when the best point may not be taken: ${structure}`, () =>
      forSeeds(
        30,
        (seed) =>
          checkEnumeratedBlindfolded(
            structuredProblem(structure, seed),
            [meant],
            [1e-9, 0.1, Infinity][seed % 3],
          ),
      ));

    it(`a race of all the contestants finds the optimum of ${structure}`, () =>
      inHaste(() =>
        forSeeds(15, (seed) => checkEnumerated(structuredProblem(structure, seed), ["auto"]))
      ));
  }

  for (const [name, lie] of Object.entries(LIES)) {
    it(`the newer bounds hold with an engine that ${name}`, () =>
      forSeeds(18, (seed) => {
        const [structure, relaxation] = Object.entries(MEANT_FOR)[seed % 6];
        return checkEnumeratedBlindfolded(
          structuredProblem(structure, seed),
          [relaxation],
          0.1,
          lying(lie, 0.3, seed),
        );
      }));
  }
});

describe("with 10 to 40 variables and a planted point", () => {
  for (const kind of KINDS.filter((kind) => kind !== "open")) {
    it(`the default proves it, and no deep search cuts it off: ${kind}`, () =>
      forSeeds(2, async (seed) => {
        assertEquals((await checkPlanted(kind, 100 + seed, ["auto"], 20_000)).status, "optimal");
        await checkPlanted(kind, 100 + seed, ["auto", ...FIXED], 15, true);
      }));
  }
});
