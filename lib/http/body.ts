import { RatioError } from "../../mod.ts";
import { invalid } from "../internal.ts";
import type { Budget } from "./budget.ts";
import { busy } from "./refusal.ts";

const UPLOAD_MS = 30_000;
/**
 * A refused body is read and dropped up to this many times the cap, since a client whose upload is
 * cut off often sees a broken connection in place of the answer.
 */
const DROPPED_CAPS = 8;

/** The request's JSON, in at most `maxBytes`, which count against `uploads` while they arrive. */
export async function readBody(
  request: Request,
  maxBytes: number,
  uploads: Budget,
): Promise<unknown> {
  const text = await readText(request, maxBytes, uploads);
  try {
    return JSON.parse(text);
  } catch (error) {
    const fault = `expected JSON of the form { "problem": …, "options": … }.`;
    throw invalid("body", `${fault} ${(error as SyntaxError).message}.`);
  }
}

async function readText(request: Request, maxBytes: number, uploads: Budget): Promise<string> {
  const declared = Number(request.headers.get("content-length"));
  if (declared > DROPPED_CAPS * maxBytes) throw tooLarge(maxBytes);
  if (!request.body) return "";

  const reader = request.body.getReader();
  const decoder = new TextDecoder();
  const lease = uploads.lease(UPLOAD_MS);
  let refusal: Error | undefined;
  const timer = setTimeout(() => {
    refusal ??= invalid("body", `did not arrive within ${UPLOAD_MS / 1000} s.`);
    reader.cancel().catch(() => {});
  }, UPLOAD_MS);

  let text = "";
  try {
    for (let bytes = 0; bytes <= DROPPED_CAPS * maxBytes;) {
      const { done, value } = await reader.read();
      if (done) break;
      bytes += value.length;
      if (Math.max(bytes, declared) > maxBytes) refusal ??= tooLarge(maxBytes);
      else if (!refusal && !lease.take(value.length)) refusal = busy();
      if (refusal) lease.release();
      text = refusal ? "" : text + decoder.decode(value, { stream: true });
    }
  } catch {
    refusal ??= invalid("body", "the upload broke off. Send the request again.");
  } finally {
    clearTimeout(timer);
    lease.release();
  }
  if (refusal) throw refusal;
  return text + decoder.decode();
}

function tooLarge(maxBytes: number): RatioError {
  const message = `body: is larger than this server's limit of ${maxBytes} bytes, which covers ` +
    "the problem and any checkpoint. Use sparse vectors, or solve it locally.";
  return new RatioError("too_large", message, { path: "body" });
}
