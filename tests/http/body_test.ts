import { assertEquals, assertStringIncludes } from "@std/assert";
import { describe, it } from "@std/testing/bdd";
import { deflateRawSync, deflateSync, gzipSync } from "node:zlib";
import { createHandler } from "../../lib/http/mod.ts";
import { assertSolved, PAPER } from "../support/http.ts";

const TEXT = JSON.stringify({ problem: PAPER.problem });

async function send(body, encoding = "", handler = createHandler()) {
  const headers = encoding ? { "content-encoding": encoding } : {};
  const response = await handler(
    new Request("http://localhost/", { method: "POST", body, headers }),
  );
  return { code: response.status, headers: response.headers, ...await response.json() };
}

async function assertRefused(answer, status, part) {
  const { code, error } = await answer;
  assertEquals(code, status);
  assertStringIncludes(error.message, part);
  return error;
}

describe("a compressed body", () => {
  it("is decoded from gzip, and from deflate with or without its header", async () => {
    for (
      const [body, encoding] of [
        [gzipSync(TEXT), "gzip"],
        [gzipSync(TEXT.padStart(50_000), { level: 0 }), "identity, X-GZIP"],
        [ReadableStream.from(Array.from(gzipSync(TEXT), (byte) => Uint8Array.of(byte))), "gzip"],
        [deflateSync(TEXT), "deflate"],
        [deflateRawSync(TEXT), "deflate"],
        [TEXT, "identity"],
      ]
    ) assertSolved(await send(body, encoding), PAPER);
  });

  it("may expand to the cap, and not a byte more", async () => {
    const handler = createHandler({ maxBodyBytes: 5000, maxConcurrent: 1 });
    for (let round = 0; round < 3; round++) {
      assertSolved(await send(gzipSync(TEXT.padEnd(5000)), "gzip", handler), PAPER);
      await assertRefused(send(gzipSync(TEXT.padEnd(5001)), "gzip", handler), 413, "decompressed");
    }
  });

  it("is refused at the cap, before a fault further on is reached", async () => {
    const bomb = gzipSync(new Uint8Array(3e7));
    bomb[bomb.length - 6] ^= 1;
    await assertRefused(send(bomb, "gzip"), 413, "2000000 bytes");
  });

  it("gets 400 if it is damaged, or its header is wrong or missing", async () => {
    for (const body of [null, TEXT, gzipSync(TEXT).subarray(0, -4), deflateSync(TEXT)]) {
      await assertRefused(send(body, "gzip"), 400, "not one whole gzip stream");
    }
    await assertRefused(send(gzipSync(TEXT), "deflate"), 400, "not one whole deflate stream");
    await assertRefused(send(gzipSync(TEXT)), 400, "Content-Encoding: gzip");
  });

  it("gets 415 in any other encoding, with those that would do", async () => {
    for (const encoding of ["br", "zstd", "gzip, gzip"]) {
      const answer = await send(TEXT, encoding);
      assertEquals((await assertRefused(answer, 415, encoding)).code, "unsupported_encoding");
      assertEquals(answer.headers.get("accept-encoding"), "gzip, deflate");
    }
  });
});

describe("a body's JSON", () => {
  it("is refused at the place where an object repeats a key, however it is spelt", async () => {
    for (
      const [body, key, line, column] of [
        ['{"problem":{"constraints":[{"a":[1]}],\n "constraints":[]}}', "constraints", 2, 2],
        ['{"a":1,"\\u0061":2}', "a", 1, 8],
        ['{"a":{"a":1},"a":2}', "a", 1, 14],
        ['[{"":1,"":2}]', "", 1, 8],
      ]
    ) {
      const part = `Line ${line}, column ${column}: the key "${key}" appears twice`;
      const error = await assertRefused(send(body), 400, part);
      assertEquals([error.path, error.line, error.column], ["body", line, column]);
    }
  });

  it("may have one key in several objects", async () => {
    await assertRefused(
      send('{"b":{"b":1,"a":{"a":1}},"a":[{"a":1},{"a":1}]}'),
      400,
      "unknown key",
    );
  });

  it("may have a string as long as the cap allows", async () => {
    for (const name of ["x".repeat(1_900_000), '"'.repeat(950_000)]) {
      const { code } = await send(
        JSON.stringify({ problem: { variables: [name], linear: { c: [1] }, upper: 1 } }),
      );
      assertEquals(code, 200);
    }
  });

  it("is refused at the place of a fault inside a string", async () => {
    await assertRefused(send('{"a":"C:\\x"}'), 400, "column 9: this backslash");
    await assertRefused(send('{"a":"b\n"}'), 400, 'column 8: a string cannot hold "\\n"');
    await assertRefused(send('{"a":"b'), 400, "column 8: expected a closing quote");
  });
});
