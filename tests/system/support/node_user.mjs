/** A user's program on Node: solves the tasks in tasks.json, and counts the Wasm that this loads. */
import { readFileSync } from "node:fs";
import { bisection, RatioError, ratioProblem } from "ratiosum";
import { createHandler, solveRemote } from "ratiosum/http";
import { compareRules, formatTable, secondExample } from "ratiosum/lab";
import { formatProblem, parseProblem } from "ratiosum/text";

// Node's own `Request` brings Wasm of its own, which is not to be counted.
await new Request("http://localhost/").text();
let wasm = 0;
WebAssembly.instantiate = new Proxy(WebAssembly.instantiate, {
  apply: (instantiate, _, args) => (wasm += args[0].byteLength > 1e6 ? 1 : 0, instantiate(...args)),
});

const { small, large } = JSON.parse(readFileSync("tasks.json", "utf8"));
const builder = parseProblem(formatProblem(small.problem));
console.log(JSON.stringify({
  small: await builder.solve(small.options),
  remote: await solveRemote("http://localhost/", builder, { fetch: createHandler() }),
  table: formatTable(
    await compareRules({ problems: { paper: secondExample() }, rules: [bisection()] }),
  ),
  wasmBefore: wasm,
  large: await ratioProblem(large.problem).solve(),
  wasmAfter: wasm,
  sharesErrors: await Promise.resolve("?").then(parseProblem).catch((e) => e instanceof RatioError),
}));
