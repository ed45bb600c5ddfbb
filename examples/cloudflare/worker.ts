/** A solver on Cloudflare Workers. docs/edge.md has the commands, the protocol and the caps. */
import { createHandler } from "ratiosum/http";

export default { fetch: createHandler() };
