/** Runs programs, and keeps what they need in folders that clean up after themselves. */
import { assert } from "@std/assert";
import { ROOT } from "../../../scripts/build/targets.ts";

export { ROOT };

const LONGEST_RUN_MS = 300_000;

export async function run(cwd, program, args, env = {}) {
  const signal = AbortSignal.timeout(LONGEST_RUN_MS);
  const output = await new Deno.Command(program, {
    args,
    cwd,
    signal,
    env: { NO_COLOR: "1", ...env },
  }).output();
  const [stdout, stderr] = [output.stdout, output.stderr].map((bytes) =>
    new TextDecoder().decode(bytes)
  );
  assert(output.success, `${program} ${args.join(" ")} failed:\n${stdout}\n${stderr}`);
  return stdout;
}

export function scratch() {
  const path = Deno.makeTempDirSync({ prefix: "ratiosum-" });
  return { path, [Symbol.dispose]: () => Deno.removeSync(path, { recursive: true }) };
}

let built;
/** Brings dist/ up to date, once for each test file. */
export function buildDist() {
  return built ??= run(ROOT, Deno.execPath(), ["task", "build"]);
}

/** Starts a server, and waits until it prints the port that it took on loopback. */
export async function serve(program, args) {
  const options = { args, cwd: ROOT, env: { NO_COLOR: "1" }, stdout: "piped", stderr: "piped" };
  const child = new Deno.Command(program, {
    ...options,
    signal: AbortSignal.timeout(LONGEST_RUN_MS),
  }).spawn();
  const port = Promise.withResolvers();
  let log = "";
  const reading = Promise.all([child.stdout, child.stderr].map(async (stream) => {
    for await (const text of stream.pipeThrough(new TextDecoderStream())) {
      const found = (log += text).match(/(?:127\.0\.0\.1:|"port":)(\d+)\D/);
      if (found) port.resolve(found[1]);
    }
  }));
  reading.then(() => port.reject(new Error(`${program} ended before it listened:\n${log}`)));
  return {
    url: `http://127.0.0.1:${await port.promise}/`,
    async [Symbol.asyncDispose]() {
      child.kill("SIGKILL");
      await Promise.all([child.status, reading]);
    },
  };
}
