import { type Problem, ratioProblem } from "../../mod.ts";
import { readObject } from "../internal.ts";
import { chosenType } from "./accept.ts";
import { readBody } from "./body.ts";
import { Budget } from "./budget.ts";
import { Job } from "./job.ts";
import {
  capped,
  checkProblemSize,
  type HandlerOptions,
  type Policy,
  readPolicy,
} from "./policy.ts";
import { type AnswerType, framed, JSON_TYPE, type Message, splitOptions } from "./protocol.ts";
import { failureOf, Refusal } from "./refusal.ts";

/** How many full-sized bodies may be arriving at once, for each solve that may run. */
const UPLOADS_PER_SOLVE = 2;
/**
 * How many progress messages a JSON answer sits out before it starts to send white space. Deno may
 * notice that a client has left only when it writes to it.
 */
const HELD_MESSAGES = 10;

/**
 * Makes a handler for `Deno.serve`, a Worker's `fetch` or any router. It takes a POST of
 * `{ problem, options }`, and answers by `Accept`: Server-Sent Events, NDJSON or one JSON solution.
 *
 * @example
 * ```ts
 * import { assertEquals } from "@std/assert";
 * import { createHandler } from "./mod.ts";
 *
 * const handler = createHandler({ timeLimitMs: 2000, cors: ["https://example.com"] });
 *
 * const problem = { ratios: [{ c: [1], alpha: 1, d: [1], gamma: 2 }], upper: 1 };
 * const body = JSON.stringify({ problem });
 * const response = await handler(new Request("http://localhost/", { method: "POST", body }));
 * assertEquals((await response.json()).value, 1 / 2);
 * ```
 */
export function createHandler(
  options: HandlerOptions = {},
): (request: Request) => Promise<Response> {
  const policy = readPolicy(options);
  const places = new Budget(policy.maxConcurrent);
  const uploads = new Budget(UPLOADS_PER_SOLVE * policy.maxConcurrent * policy.maxBodyBytes);

  async function answer(request: Request, origin: string | undefined): Promise<Response> {
    if (request.method === "OPTIONS" && origin) return preflight(request);
    if (request.method !== "POST") {
      const message = 'Send a POST with the JSON body { "problem": …, "options": … }.';
      throw new Refusal(405, "method_not_allowed", message, { allow: "POST" });
    }
    const job = start(
      await readBody(request, policy.maxBodyBytes, uploads),
      request,
      policy,
      places,
    );
    const type = chosenType(request.headers.get("accept"));
    // The headers wait for a message, so that a refused problem gets its status.
    let first = await job.next();
    for (let k = 0; type === JSON_TYPE && first.event === "iteration" && k < HELD_MESSAGES; k++) {
      first = await job.next();
    }
    const body = first.event === "result"
      ? framed(first, type)
      : streamed(first, job, type, policy);
    return new Response(body, { headers: { "content-type": type, "x-accel-buffering": "no" } });
  }

  return async (request) => {
    const origin = allowedOrigin(request, policy);
    const response = await answer(request, origin).catch((thrown) => {
      const { status, error, headers } = failureOf(thrown, policy.onError);
      return Response.json({ error }, { status, headers });
    });
    // Compression would hold a stream's messages back.
    response.headers.set("cache-control", "no-store, no-transform");
    response.headers.set("vary", "accept, origin");
    if (origin) {
      response.headers.set("access-control-allow-origin", origin);
      response.headers.set("access-control-expose-headers", "retry-after, accept-encoding");
    }
    return response;
  };
}

function start(body: unknown, request: Request, policy: Policy, places: Budget): Job {
  const { problem = null, options = {} } = readObject(body, ["problem", "options"], "body");
  checkProblemSize(problem, policy);
  const [switches, asked] = splitOptions(options);
  const allowed = { ...capped(asked, policy), plugins: policy.plugins(request) };
  const solver = ratioProblem(problem as Problem).solve(allowed);
  const timeLimitMs = allowed.timeLimitMs!;
  return new Job(solver, { ...switches, timeLimitMs, signal: request.signal }, places);
}

/** With no high-water mark, the search moves only while the client waits for a message. */
function streamed(
  first: Message,
  job: Job,
  type: AnswerType,
  policy: Policy,
): ReadableStream<Uint8Array> {
  const encoder = new TextEncoder();
  let cancelled = false;
  function send(controller: ReadableStreamDefaultController<Uint8Array>, message: Message): void {
    if (cancelled) return;
    controller.enqueue(encoder.encode(framed(message, type)));
    if (message.event !== "iteration") controller.close();
  }
  const failed = (thrown: unknown): Message => ({
    event: "error",
    data: failureOf(thrown, policy.onError).error,
  });
  return new ReadableStream({
    start: (controller) => send(controller, first),
    pull: async (controller) => send(controller, await job.next().catch(failed)),
    cancel: () => {
      cancelled = true;
      return job.stop();
    },
  }, { highWaterMark: 0 });
}

function allowedOrigin(request: Request, { cors }: Policy): string | undefined {
  return cors === "*" ? cors : cors.find((origin) => origin === request.headers.get("origin"));
}

function preflight(request: Request): Response {
  const asked = request.headers.get("access-control-request-headers");
  const headers = {
    "access-control-allow-methods": "POST",
    "access-control-allow-headers": asked ?? "content-type",
    "access-control-max-age": "7200",
  };
  return new Response(null, { status: 204, headers });
}
