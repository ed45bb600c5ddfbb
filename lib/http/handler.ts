import { type Problem, ratioProblem } from "../../mod.ts";
import { modelOf, readObject } from "../internal.ts";
import { chosenType } from "./accept.ts";
import { Admission } from "./admission.ts";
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
import {
  type AnswerType,
  framed,
  isLast,
  JSON_TYPE,
  type Message,
  type Piece,
  splitOptions,
} from "./protocol.ts";
import { failureOf, Refusal } from "./refusal.ts";

/** How many full-sized bodies may be arriving at once, for each solve that may run. */
const UPLOADS_PER_SOLVE = 2;
/**
 * How many iterations a JSON answer sits out before it starts to send white space. Deno may notice
 * that a client has left only when it writes to it.
 */
const HELD_ITERATIONS = 10;
/** The headers go with the first piece from this time on: of a JSON answer, and of progress events. */
const HELD_JSON_MS = 900, HELD_PROGRESS_MS = 150;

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
  const admission = new Admission(policy);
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
      admission,
    );
    const type = chosenType(request.headers.get("accept"));
    const first = await opening(job, type);
    const body = isLast(first.at(-1)!)
      ? first.map((piece) => framed(piece, type)).join("")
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

function start(body: unknown, request: Request, policy: Policy, admission: Admission): Job {
  const { problem = null, options = {} } = readObject(body, ["problem", "options"], "body");
  checkProblemSize(problem, policy);
  const [switches, asked] = splitOptions(options);
  const { wasmLimitMb } = admission;
  const allowed = { ...capped(asked, policy), wasmLimitMb, plugins: policy.plugins(request) };
  const builder = ratioProblem(problem as Problem), model = modelOf(builder);
  return new Job((onProgress) => builder.solve({ ...allowed, onProgress }), {
    ...switches,
    timeLimitMs: allowed.timeLimitMs!,
    signal: request.signal,
    admit: (durationMs) => admission.admit(model, durationMs),
  });
}

/** What the answer begins with. The headers wait for it, so that a quick refusal gets its status. */
async function opening(job: Job, type: AnswerType): Promise<Piece[]> {
  const pieces: Piece[] = [];
  for (let iterations = 0;;) {
    const piece = await job.next();
    if (type === JSON_TYPE) {
      if (piece.event === "iteration") iterations++;
      if (isLast(piece) || iterations > HELD_ITERATIONS || job.elapsedMs >= HELD_JSON_MS) {
        return [piece];
      }
    } else {
      pieces.push(piece);
      if (piece.event !== "progress" || job.elapsedMs >= HELD_PROGRESS_MS) return pieces;
    }
  }
}

/** With no high-water mark, the search moves only while the client waits for a message. */
function streamed(
  first: Piece[],
  job: Job,
  type: AnswerType,
  policy: Policy,
): ReadableStream<Uint8Array> {
  const encoder = new TextEncoder();
  let cancelled = false;
  function send(controller: ReadableStreamDefaultController<Uint8Array>, piece: Piece): void {
    if (cancelled) return;
    controller.enqueue(encoder.encode(framed(piece, type)));
    if (isLast(piece)) controller.close();
  }
  const failed = (thrown: unknown): Message => ({
    event: "error",
    data: failureOf(thrown, policy.onError).error,
  });
  return new ReadableStream({
    start: (controller) => first.forEach((piece) => send(controller, piece)),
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
