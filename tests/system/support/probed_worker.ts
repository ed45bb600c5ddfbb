/** A handler with one place and no limits, whose GET tells how much work it has done. */
import { createHandler } from "ratiosum/http";

const done = { boxes: 0, wasmInstances: 0 };
WebAssembly.Instance = new Proxy(WebAssembly.Instance, {
  construct: (Instance, args) => (done.wasmInstances++, new Instance(...args)),
});

const handler = createHandler({
  plugins: [{ name: "counter", branch: () => void done.boxes++ }],
  maxConcurrent: 1,
  timeLimitMs: Infinity,
  maxIterations: Infinity,
  memoryLimitMb: 1000,
});

export default {
  fetch: (request) => request.method === "GET" ? Response.json(done) : handler(request),
};
