import { RatioError } from "../../mod.ts";
import { invalid, parseJson } from "../internal.ts";
import type { Budget, Lease } from "./budget.ts";
import { type Bytes, decoded } from "./encoding.ts";
import { busy } from "./refusal.ts";

const UPLOAD_MS = 30_000;
/**
 * A refused body is read and dropped up to this many times the cap, since a client whose upload is
 * cut off often sees a broken connection in place of the answer.
 */
const DROPPED_CAPS = 8;

/**
 * The request's JSON, in at most `maxBytes` both as sent and as decoded. The bytes count against
 * `uploads` until they are parsed.
 */
export async function readBody(
  request: Request,
  maxBytes: number,
  uploads: Budget,
): Promise<unknown> {
  const lease = uploads.lease(UPLOAD_MS);
  try {
    const sent = await receive(request, maxBytes, lease);
    const decoder = new TextDecoder();
    let text = "";
    let bytes = 0;
    let leased = sent.length;
    for await (const chunk of decoded(sent, request.headers.get("content-encoding"))) {
      bytes += chunk.length;
      if (bytes > maxBytes) throw tooLarge(maxBytes, "once decompressed, is");
      if (bytes > leased && !lease.take(bytes - leased)) throw busy();
      leased = Math.max(leased, bytes);
      text += decoder.decode(chunk, { stream: true });
    }
    return parseBody(text + decoder.decode());
  } finally {
    lease.release();
  }
}

function parseBody(text: string): unknown {
  try {
    return parseJson(text);
  } catch (error) {
    if (!(error instanceof RatioError)) throw error;
    const { code, message, line, column } = error;
    const form = /^\s*\{/.test(text)
      ? ""
      : ' Send JSON of the form { "problem": …, "options": … }.';
    throw new RatioError(code, `body: ${message}${form}`, { path: "body", line, column });
  }
}

async function receive(
  request: Request,
  maxBytes: number,
  lease: Lease,
): Promise<Bytes> {
  const declared = Number(request.headers.get("content-length"));
  if (declared > DROPPED_CAPS * maxBytes) throw tooLarge(maxBytes);
  if (!request.body) return new Uint8Array();

  const reader = request.body.getReader();
  let refusal: Error | undefined;
  const timer = setTimeout(() => {
    refusal ??= invalid("body", `did not arrive within ${UPLOAD_MS / 1000} s.`);
    reader.cancel().catch(() => {});
  }, UPLOAD_MS);

  let buffer = new Uint8Array();
  let bytes = 0;
  try {
    while (bytes <= DROPPED_CAPS * maxBytes) {
      const { done, value } = await reader.read();
      if (done) break;
      bytes += value.length;
      if (Math.max(bytes, declared) > maxBytes) refusal ??= tooLarge(maxBytes);
      else if (!refusal && !lease.take(value.length)) refusal = busy();
      if (refusal) lease.release();
      buffer = refusal ? new Uint8Array() : withChunk(buffer, bytes - value.length, value);
    }
  } catch {
    refusal ??= invalid("body", "the upload broke off. Send the request again.");
  } finally {
    clearTimeout(timer);
  }
  if (refusal) throw refusal;
  return buffer.subarray(0, bytes);
}

/** One buffer that doubles, since a list of tiny chunks takes far more memory than their bytes. */
function withChunk(
  buffer: Bytes,
  at: number,
  chunk: Uint8Array,
): Bytes {
  let target = buffer;
  if (at + chunk.length > buffer.length) {
    target = new Uint8Array(Math.max(at + chunk.length, 2 * buffer.length));
    target.set(buffer);
  }
  target.set(chunk, at);
  return target;
}

function tooLarge(maxBytes: number, is: string = "is"): RatioError {
  const message = `body: ${is} larger than this server's limit of ${maxBytes} bytes, which ` +
    "covers the problem and any checkpoint. Use sparse vectors, or solve it locally.";
  return new RatioError("too_large", message, { path: "body" });
}
