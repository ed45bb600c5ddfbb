/** Undoes a body's `Content-Encoding`. */
import { invalid, shown } from "../internal.ts";
import { Refusal } from "./refusal.ts";

/**
 * A decompressor expands all that it is given at once, up to 1,032-fold, and not every runtime's
 * waits for its reader. So it gets this many bytes in each turn of the event loop.
 */
const PIECE_BYTES = 8192;

/** Bytes on a plain buffer. The TypeScript of Deno 2.1 cannot write `Uint8Array<ArrayBuffer>`. */
export type Bytes = ReturnType<Uint8Array["slice"]>;

/** The decoded bytes. Decompression ends when the caller stops asking. */
export async function* decoded(
  sent: Bytes,
  contentEncoding: string | null,
): AsyncGenerator<Uint8Array> {
  const format = formatOf(sent, contentEncoding ?? "");
  if (!format) return yield sent;
  const reader = inPieces(sent).pipeThrough(new DecompressionStream(format)).getReader();
  try {
    for (let chunk = await reader.read(); !chunk.done; chunk = await reader.read()) {
      yield chunk.value;
    }
  } catch {
    const name = format === "gzip" ? format : "deflate";
    const fault = `Content-Encoding says ${name}, but this is not one whole ${name} stream.`;
    throw invalid(
      "body",
      `${fault} Compress the JSON again, or send it plain with no such header.`,
    );
  } finally {
    await reader.cancel().catch(() => {});
  }
}

/** Undefined for a plain body. */
function formatOf(sent: Uint8Array, header: string): CompressionFormat | undefined {
  const codings = header.toLowerCase().split(",").map((coding) => coding.trim());
  switch (codings.filter((coding) => coding !== "" && coding !== "identity").join()) {
    case "":
      if (sent[0] !== 0x1f || sent[1] !== 0x8b) return undefined;
      throw invalid("body", 'is compressed. Add the header "Content-Encoding: gzip".');
    case "gzip":
    case "x-gzip":
      return "gzip";
    case "deflate":
      // Some clients leave out the zlib header: method 8, in two bytes that are a multiple of 31.
      return sent[0] % 16 === 8 && (256 * sent[0] + sent[1]) % 31 === 0 ? "deflate" : "deflate-raw";
  }
  const message = `The Content-Encoding ${shown(header)} is not supported. ` +
    "Send the body plain, or compressed once with gzip or deflate.";
  throw new Refusal(415, "unsupported_encoding", message, { "accept-encoding": "gzip, deflate" });
}

function inPieces(bytes: Bytes): ReadableStream<BufferSource> {
  let at = 0;
  let timer: ReturnType<typeof setTimeout> | undefined;
  return new ReadableStream<BufferSource>({
    async pull(controller): Promise<void> {
      if (at > 0) await new Promise((resolve) => timer = setTimeout(resolve));
      controller.enqueue(bytes.subarray(at, at += PIECE_BYTES));
      if (at >= bytes.length) controller.close();
    },
    cancel: () => clearTimeout(timer),
  }, { highWaterMark: 0 });
}
