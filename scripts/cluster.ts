/** A Redis server and worker processes on loopback, for benchmarks and tests. */
import { fileURLToPath } from "node:url";

const WORKER = fileURLToPath(new URL("../lib/bullmq/main.ts", import.meta.url));

export interface Started extends AsyncDisposable {
  readonly child: Deno.ChildProcess;
  /** All that it has printed. */
  log(): string;
}

/** Starts a program, and waits until it prints `greeting`. Disposal kills it. */
export async function launch([program, ...args]: string[], greeting: string): Promise<Started> {
  const child = new Deno.Command(program, { args, stdout: "piped", stderr: "piped" }).spawn();
  const greeted = Promise.withResolvers<void>();
  let log = "";
  const ended = Promise.all([child.stdout, child.stderr].map(async (stream) => {
    for await (const text of stream.pipeThrough(new TextDecoderStream())) {
      if ((log += text).includes(greeting)) greeted.resolve();
    }
  })).then(() => child.status);
  ended.then(() => greeted.reject(new Error(`${program} ended before it was ready:\n${log}`)));
  await greeted.promise;
  return {
    child,
    log: () => log,
    async [Symbol.asyncDispose](): Promise<void> {
      try {
        child.kill("SIGKILL");
      } catch { /* It has ended by itself. */ }
      await ended;
    },
  };
}

function freePort(): number {
  using listener = Deno.listen({ hostname: "127.0.0.1", port: 0 });
  return listener.addr.port;
}

/** A server that keeps nothing on disk. */
export async function startRedis(
  port: number = freePort(),
  ...args: string[]
): Promise<Started & { port: number; url: string }> {
  const command = ["redis-server", "--bind", "127.0.0.1", "--port", `${port}`, "--save", ""];
  const server = await launch([...command, ...args], "Ready to accept connections");
  return { ...server, port, url: `redis://127.0.0.1:${port}` };
}

export function startWorker(url: string, ...args: string[]): Promise<Started> {
  return launch([Deno.execPath(), "run", "-A", WORKER, url, ...args], "Serving the queue");
}
