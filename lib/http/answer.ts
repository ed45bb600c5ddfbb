/** Reads a handler's answer, on the client's side. */
import { type ErrorCode, RatioError } from "../../mod.ts";
import { type Message, NDJSON_TYPE, type SentError } from "./protocol.ts";
import { STATUS_OF } from "./refusal.ts";

/** The server or the connection failed. A fault in the problem is a `RatioError`, as it is locally. */
export class RemoteError extends Error {
  /** The answer's HTTP status, such as 503 from a busy server; `null` if no answer came. */
  readonly status: number | null;

  /** Makes an error for an answer with this status. */
  constructor(message: string, status: number | null, options?: ErrorOptions) {
    super(message, options);
    this.name = "RemoteError";
    this.status = status;
  }
}

export type Step = Exclude<Message, { event: "error" }>;

/** A later server may send other events, which are skipped. */
const STEPS: readonly string[] = ["progress", "iteration", "result"];

/** The answer's progress, iterations and result. It never just ends: reading past the last throws. */
export async function* readAnswer(
  request: Request,
  send: (request: Request) => Promise<Response>,
): AsyncGenerator<Step, never> {
  const server = new URL(request.url).origin;
  const response = await send(request).catch((cause) => {
    throw new RemoteError(`Cannot reach ${server}: ${cause?.message}`, null, { cause });
  });
  const { status, body } = response;
  if (!response.ok || !body || !response.headers.get("content-type")?.startsWith(NDJSON_TYPE)) {
    const refusal = await response.json().catch(() => undefined);
    if (typeof refusal?.error?.message === "string") throw errorOf(refusal.error, status);
    const fault = `${server} answered with status ${status}, but not as a solver does.`;
    throw new RemoteError(`${fault} Check the URL and the headers.`, status);
  }

  let failure: SentError | undefined;
  let cause: unknown;
  try {
    for await (const line of linesOf(body)) {
      const message: Message = JSON.parse(line);
      if (STEPS.includes(message.event)) yield message as Step;
      if (message.event !== "error") continue;
      failure = message.data;
      break;
    }
  } catch (error) {
    cause = error;
  }
  if (failure) throw errorOf(failure, status);
  const fault = `The answer from ${server} broke off before its result.`;
  const remedy = "If the platform ended the request, lower maxIterations and resume in slices.";
  throw new RemoteError(`${fault} ${remedy}`, status, { cause });
}

function errorOf(
  { code, message, path, ratio, points, variable }: SentError,
  status: number,
): Error {
  if (!Object.hasOwn(STATUS_OF, code)) return new RemoteError(message, status);
  const details = Object.entries({ path, ratio, points, variable });
  const given = details.filter(([, value]) => value !== undefined);
  return new RatioError(code as ErrorCode, message, Object.fromEntries(given));
}

/** The complete lines that are not blank. */
async function* linesOf(body: ReadableStream<Uint8Array>): AsyncGenerator<string> {
  const reader = body.getReader();
  const decoder = new TextDecoder();
  let partial = "";
  try {
    for (let chunk = await reader.read(); !chunk.done; chunk = await reader.read()) {
      const lines = decoder.decode(chunk.value, { stream: true }).split("\n");
      lines[0] = partial + lines[0];
      partial = lines.pop()!;
      yield* lines.filter((line) => line.trim() !== "");
    }
  } finally {
    await reader.cancel().catch(() => {});
  }
}
