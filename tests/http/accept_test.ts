import { assertEquals } from "@std/assert";
import { describe, it } from "@std/testing/bdd";
import { createHandler } from "../../lib/http/mod.ts";
import { PAPER, post } from "../support/http.ts";

const [PLAIN, NDJSON, SSE] = ["application/json", "application/x-ndjson", "text/event-stream"];

describe("the type of an answer", () => {
  for (
    const [rule, cases] of Object.entries({
      "is one that a wildcard covers": [
        [`${SSE};q=0.1, */*`, PLAIN],
        [`${NDJSON};q=0.5, application/*`, PLAIN],
        ["text/*", SSE],
        ["*/*;q=0.2, text/*;Q=.3", SSE],
      ],
      "takes its quality from the most specific range": [
        [`*/*, ${PLAIN};q=0`, NDJSON],
        ["*/*, application/*;q=0.9", SSE],
        [`text/*, ${SSE};q=0.1, ${NDJSON};q=0.2`, NDJSON],
      ],
      "is in a tie the one named more exactly, and then earlier": [
        [`*/*, ${SSE}`, SSE],
        [`${PLAIN}, text/plain, */*`, PLAIN],
        [`${SSE}, ${PLAIN}`, SSE],
        [`${PLAIN}, ${SSE}`, PLAIN],
      ],
      "does not depend on other parameters, or on a range with a bad quality": [
        [`${SSE}; charset=utf-8`, SSE],
        [`${SSE};note="a;q=0,b"`, SSE],
        [`text/html;note="\\", ${SSE}, "`, PLAIN],
        [`${SSE};q=high, ${NDJSON};q=0.1`, NDJSON],
      ],
      "is JSON if nothing is acceptable": [["", PLAIN], ["*/*;q=0", PLAIN], ["image/*", PLAIN]],
    })
  ) {
    it(rule, async () => {
      for (const [accept, type] of cases) {
        const response = await createHandler()(post(PAPER, accept));
        await response.text();
        assertEquals([accept, response.headers.get("content-type")], [accept, type]);
      }
    });
  }
});
