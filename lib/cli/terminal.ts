import { Buffer } from "node:buffer";
import process from "node:process";
import { UsageError } from "../internal.ts";
import { EXIT_CODES } from "./outcome.ts";

/** What the command is connected to. */
export interface Terminal {
  /** Gives all of standard input. */
  read(): Promise<Uint8Array>;
  /** Takes the solution, as standard output does. */
  write(text: string): void;
  /** Takes the log, warnings and any error, as standard error does. */
  log(text: string): void;
  /** Called as the solve starts, with a function that stops it. Returns how to stop listening. */
  onInterrupt?(interrupt: () => void): () => void;
}

const SIGNALS = ["SIGINT", "SIGTERM"] as const;
/** Task runners pass on a signal that the terminal has sent already; that echo comes sooner. */
const ECHO_MS = 1000;

export function processTerminal(): Terminal {
  return {
    async read(): Promise<Uint8Array> {
      if (process.stdin.isTTY) throw new UsageError("Name a model file, or pipe a model in.");
      const chunks: Uint8Array[] = [];
      for await (const chunk of process.stdin) chunks.push(chunk);
      return Buffer.concat(chunks);
    },
    write: writerTo(process.stdout),
    log: writerTo(process.stderr),
    onInterrupt(interrupt: () => void): () => void {
      let first = Infinity;
      function listener(): void {
        if (performance.now() - first > ECHO_MS) process.exit(EXIT_CODES.interrupted);
        first = Math.min(first, performance.now());
        interrupt();
      }
      for (const signal of SIGNALS) process.on(signal, listener);
      return () => SIGNALS.forEach((signal) => process.off(signal, listener));
    },
  };
}

/** A reader that has left, as `head` does, must not cost the solve or its checkpoint. */
function writerTo(stream: typeof process.stdout | typeof process.stderr): (text: string) => void {
  function unlessClosed(error: unknown): void {
    if ((error as { code?: string }).code !== "EPIPE") throw error;
  }
  stream.on("error", unlessClosed);
  return (text) => {
    try {
      stream.write(text);
    } catch (error) {
      unlessClosed(error);
    }
  };
}
