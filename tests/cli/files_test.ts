import { assertEquals, assertStringIncludes } from "@std/assert";
import { describe, it } from "@std/testing/bdd";
import { Buffer } from "node:buffer";
import { parseJson } from "../../lib/model/json_syntax.ts";
import { RatioError } from "../../mod.ts";
import { fc } from "../support/arbitrary_problems.ts";
import { run, withFiles } from "../support/command.ts";

const FORMS = {
  text: "\\ Größe\r\nmax größe / (y + 1)\r\nst größe + y <= 3\r\n",
  JSON: JSON.stringify({
    sense: "maximize",
    variables: ["größe", "y"],
    ratios: [{ c: [1, 0], alpha: 0, d: [0, 1], gamma: 1 }],
    constraints: [{ a: [1, 1], b: 3 }],
  }),
};
const ENCODINGS = {
  "UTF-8 with a mark": (text) => Buffer.from(`\ufeff${text}`),
  "UTF-16": (text) => Buffer.from(`\ufeff${text}`, "utf16le"),
  "big-endian UTF-16": (text) => Buffer.from(`\ufeff${text}`, "utf16le").swap16(),
  "UTF-16 with no mark": (text) => Buffer.from(text, "utf16le"),
  "big-endian UTF-16 with no mark": (text) => Buffer.from(text, "utf16le").swap16(),
};

async function assertRefused(input, message, args = []) {
  const { code, out, err } = await run(args, input);
  assertEquals([code, out], [1, ""]);
  assertStringIncludes(err, message);
}

describe("a model file", () => {
  for (const [form, text] of Object.entries(FORMS)) {
    for (const [encoding, encode] of Object.entries(ENCODINGS)) {
      it(`is read as ${form} in ${encoding}`, async () => {
        const { out } = await run(["--json"], encode(text));
        assertEquals(JSON.parse(out).variables, { größe: 3, y: 0 });
      });
    }
    it(`is refused as ${form} with a name in a legacy code page`, () =>
      assertRefused(Buffer.from(text, "latin1"), "UTF-8"));
  }

  it("may have a comment in a legacy code page", async () => {
    const { out } = await run(["--json"], Buffer.from("\\ Größe\nmax x st x <= 2", "latin1"));
    assertEquals(JSON.parse(out).value, 2);
  });

  it(
    "is named in errors, with the place",
    withFiles({ "a.lp": "max x\nst x <= 1,5" }, async (path) => {
      await assertRefused("", "a.lp: Line 2, column 9: ", [path("a.lp")]);
      await assertRefused("", "b.lp: no such file", [path("b.lp")]);
      await assertRefused("", "it is a folder", [path()]);
    }),
  );

  for (
    const [what, [input, message]] of Object.entries({
      "it is empty": [" \n", "no model"],
      "it is in UTF-32": [Uint8Array.of(0xff, 0xfe, 0, 0, 0x6d, 0, 0, 0), "UTF-32"],
      "it is compressed": [Uint8Array.of(0x1f, 0x8b, 8, 0), "compressed"],
      "its JSON has a trailing comma": [
        '{\n"upper": [1,]}',
        'column 13: expected a JSON value, but found "]". Remove',
      ],
      "its JSON has a comment": ["{ // note\n}", "no comments"],
      "its JSON has a decimal comma": ['{"upper": 1,5}', "decimal point"],
      "its JSON has Infinity": ['{"upper": Infinity}', "write null"],
      "its JSON repeats a key": ['{"upper": 1,\n "upper": 2}', 'Line 2, column 2: the key "upper"'],
      "its JSON is cut short": ['{"upper": [1', "the end of the text"],
      "its JSON has an unknown key": ['{"uper": 1}', "uper: unknown key"],
    })
  ) it(`is refused when ${what}`, () => assertRefused(input, message));

  it("draws warnings on standard error, even with --quiet, and none with the right format", async () => {
    const text = "Maximize\n x\nSubject To\n#cap: x <= 2\n x <= 5\nEnd";
    const plain = await run(["--json", "--quiet"], text);
    assertEquals([plain.code, JSON.parse(plain.out).value], [0, 5]);
    assertStringIncludes(plain.err, "Warning: standard input: Line 4, column 1: ");
    assertStringIncludes(plain.err, "--format cplex");
    const cplex = await run(["--json", "--quiet", "--format", "cplex"], text);
    assertEquals([cplex.code, JSON.parse(cplex.out).value, cplex.err], [0, 2, ""]);
  });

  it("is refused in a format that is unknown, or is not its own", async () => {
    await assertRefused(FORMS.JSON, "This is JSON", ["--format", "cplex"]);
    await assertRefused("NAME\nROWS\nCOLUMNS\n", "the MPS format", ["--format", "cplex"]);
    const { code, err } = await run(["--format", "mps"], FORMS.text);
    assertEquals(code, 2);
    assertStringIncludes(err, "--format takes one of cplex");
  });

  it("is taken for JSON exactly when JSON.parse takes it", () => {
    const piece = fc.constantFrom("", ...'{ } [ ] , : " \\ 0 - . e x \n'.split(" "));
    const attempt = (parse, text, kind) => {
      try {
        return { value: parse(text) };
      } catch (error) {
        return error instanceof kind;
      }
    };
    fc.assert(
      fc.property(fc.json({ maxDepth: 3 }), fc.nat(), fc.nat(1), piece, (json, n, cut, insert) => {
        const at = n % (json.length + 1);
        const text = json.slice(0, at) + insert + json.slice(at + cut);
        assertEquals(attempt(parseJson, text, RatioError), attempt(JSON.parse, text, SyntaxError));
      }),
      { seed: 3, numRuns: 1000 },
    );
  });
});
