import { assert, assertEquals } from "@std/assert";
import { describe, it } from "@std/testing/bdd";
import { readdirSync } from "node:fs";
import { dirname, join } from "node:path/posix";
import deno from "../deno.json" with { type: "json" };

const ROOT = new URL("../", import.meta.url);
const PUBLIC = Object.values(deno.exports).map((path) => join(path));
const ENTRY_POINTS = PUBLIC.filter((path) => path !== "mod.ts").map(dirname);
const GATES = ["mod.ts", "lib/internal.ts"];

/** From the bottom up. Those in one layer may not use each other. */
const LAYERS = [
  ["lib/arrays.ts", "lib/errors.ts", "lib/select.ts", "lib/task.ts"],
  ["lib/model"],
  ["lib/lp"],
  ["lib/presolve"],
  ["lib/heuristics"],
  ["lib/relaxations", "lib/plugins"],
  ["lib/search"],
  ["lib/solve"],
  GATES,
];

/** For each source file under these folders, the project's files that it imports, types included. */
function importsUnder(...folders) {
  const files = folders.flatMap((folder) =>
    readdirSync(new URL(folder, ROOT), { recursive: true }).map((name) => join(folder, name))
  );
  return new Map(["mod.ts", ...files.filter((file) => file.endsWith(".ts"))].map((file) => {
    const code = Deno.readTextFileSync(new URL(file, ROOT)).replace(/\/\*\*[^]*?\*\//g, "");
    const found = code.matchAll(/(?:from |import ?\(?)"(\.[^"]*)"/g);
    return [file, Array.from(found, ([, path]) => join(dirname(file), path))];
  }));
}

const partOf = (file) => file.split("/").slice(0, 2).join("/");
const layerOf = (file) => LAYERS.findIndex((layer) => layer.includes(partOf(file)));

function mayImport(file, target) {
  if (partOf(file) === partOf(target)) return true;
  if (ENTRY_POINTS.includes(partOf(file))) return [...GATES, ...PUBLIC].includes(target);
  return layerOf(target) >= 0 && layerOf(target) < layerOf(file);
}

function breaches(imports, isAllowed) {
  return [...imports].flatMap(([file, targets]) =>
    targets.filter((target) => !isAllowed(file, target)).map((target) => `${file} → ${target}`)
  );
}

/** What is left once all that imports nothing has been taken away, again and again. */
function inCircles(imports) {
  const left = new Map([...imports].filter(([, targets]) => targets.some((to) => imports.has(to))));
  return left.size === imports.size ? [...left.keys()] : inCircles(left);
}

describe("the layers", () => {
  const imports = importsUnder("lib");
  const adding = (file, target) => new Map(imports).set(file, [...imports.get(file), target]);

  it("import only downwards, and entry points only through the gates", () => {
    assert(imports.get("lib/search/search.ts").includes("lib/relaxations/relaxation.ts"));
    assertEquals(breaches(imports, mayImport), []);
  });

  it("have no circle of files", () => assertEquals(inCircles(imports), []));

  it("have no circle of entry points", () => {
    const used = (part) =>
      [...imports].filter(([file]) => partOf(file) === part)
        .flatMap(([, targets]) => targets.map(partOf)).filter((other) => other !== part);
    assertEquals(inCircles(new Map(ENTRY_POINTS.map((part) => [part, used(part)]))), []);
  });

  for (
    const [file, target] of [
      ["lib/model/model.ts", "lib/search/search.ts"],
      ["lib/plugins/rules.ts", "lib/relaxations/relaxation.ts"],
      ["lib/http/handler.ts", "lib/search/search.ts"],
      ["lib/bullmq/command.ts", "lib/cli/outcome.ts"],
      ["mod.ts", "lib/http/mod.ts"],
      ["mod.ts", "lib/lab/mod.ts"],
      ["lib/lab/tree.ts", "lib/search/search.ts"],
    ]
  ) {
    it(`would not let ${file} import ${target}`, () =>
      assertEquals(breaches(adding(file, target), mayImport), [`${file} → ${target}`]));
  }

  it("would not let two files of one folder import each other", () =>
    assert(inCircles(adding("lib/lp/lp.ts", "lib/lp/safe_lp.ts")).includes("lib/lp/lp.ts")));
});

it("the examples import only what a user can", () => {
  const isOpen = (file, target) =>
    file === "mod.ts" || target.startsWith("examples/") || PUBLIC.includes(target);
  assertEquals(breaches(importsUnder("examples"), isOpen), []);
});
