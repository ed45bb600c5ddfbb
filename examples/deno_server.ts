/**
 * A solver on the web, for Deno and Deno Deploy. docs/edge.md has the protocol and the caps.
 *
 *     deno serve --host 127.0.0.1 examples/deno_server.ts
 */
import { createHandler } from "../lib/http/mod.ts";

export default { fetch: createHandler() } satisfies Deno.ServeDefaultExport;
