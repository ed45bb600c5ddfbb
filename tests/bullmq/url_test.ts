import { assert, assertEquals, assertThrows } from "@std/assert";
import { describe, it } from "@std/testing/bdd";
import { readRedisUrl } from "../../lib/bullmq/url.ts";
import { RatioError } from "../../mod.ts";

function assertRead(cases) {
  for (const [url, settings] of cases) {
    assertEquals(readRedisUrl(url).settings, { host: "h", port: 6379, db: 0, ...settings });
  }
}

describe("a URL of Redis", () => {
  it("means TLS by rediss in any case, with or without white space around it", () => {
    const urls = [
      "rediss://h",
      "REDISS://h",
      "RedisS://H/",
      " rediss://h\r\n",
      "redis://h?tls=true",
      "redis://h?ssl=true",
    ];
    assertRead([...urls, new URL("REDISS://h")].map((url) => [url, { tls: {} }]));
    assertRead([["REDIS://h", {}]]);
  });

  it("has its password's escapes decoded, and keeps a % that starts none", () => {
    for (const password of ["50%off", "100%", "%beef", "%c0%80", "a@b:c", "a b+é", "50%off^é"]) {
      const url = `redis://:${password}@h`;
      assertRead([[url, { password }], [new URL(url), { password }]]);
    }
    for (const password of ["a/b?c#d", "%41", "\n€😀"]) {
      const login = `u%3Av:${encodeURIComponent(password)}`;
      assertRead([[`redis://${login}@h`, { username: "u:v", password }]]);
    }
  });

  it("gives its host, port, database and options", () => {
    assertRead([
      ["redis://[::1]:7000/15", { host: "::1", port: 7000, db: 15 }],
      ["redis://my_redis:/", { host: "my_redis" }],
      ["redis://bücher.example", { host: "xn--bcher-kva.example" }],
      ["redis://h?connectTimeout=5000#main", { connectTimeout: "5000" }],
      ["redis://h?db=2&family=6&protocol=2", { db: 2, family: 6, protocol: 2 }],
      ["redis://h?username=u&password=a@b", { username: "u", password: "a@b" }],
      ["redis://:a@h/1?db=2&password=b&connectionName=c", {
        db: 1,
        password: "a",
        connectionName: "c",
      }],
    ]);
    assertEquals(readRedisUrl("redis://u:secret@[::1]/2").address, "[::1]:6379");
  });

  for (
    const [part, urls] of Object.entries({
      "the form": ["", "h:6379", "http://:secret@h", "redis:secret@h", undefined],
      "the host": [
        "redis://",
        "redis://:secret",
        "redis://::1",
        "redis://[1:2]",
        "redis://a b",
        "redis://a:1,b:2",
      ],
      "the port": ["redis://h:0", "redis://h:65536", "redis://h:1e3", "redis://u:secret"],
      "the database": ["/abc", "/-1", "/1.5", "/1/2", "/1x", "/9999999999", "?db=secret"].map((
        end,
      ) => `redis://h${end}`),
      "%2F": ["redis://u:12/secret@h", "redis://u:12?secret@h", "redis://u:12#secret@h"],
      "control character": ["redis://:sec\nret@h", "redis://:secret\t@h"],
      "option tls": ["redis://h?tls=false"],
      "option family": ["redis://h?family=5"],
      "appears twice": ["redis://h?password=secret&password=secret"],
    })
  ) {
    it(`is refused with a word on "${part}", and without its password`, () => {
      for (const url of urls) {
        const error = assertThrows(() => readRedisUrl(url), RatioError, part);
        assertEquals(error.path, "url");
        assert(!/secret|12/.test(error.message), error.message);
      }
    });
  }
});
