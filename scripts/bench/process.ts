/** Child processes that answer in JSON. */

/** Runs a command, with its errors on our stderr, and gives what it printed. */
export async function run(command: string, args: string[], input = ""): Promise<string> {
  // Numerical libraries inside a peer start a thread for each core unless told not to.
  const env = { OMP_NUM_THREADS: "1", OPENBLAS_NUM_THREADS: "1" };
  const child = new Deno.Command(command, { args, env, stdin: "piped", stdout: "piped" }).spawn();
  // A child that dies before it has read its input is reported by its exit code, below.
  const sent = new Blob([input]).stream().pipeTo(child.stdin).catch(() => {});
  const [{ success, code, stdout }] = await Promise.all([child.output(), sent]);
  if (!success) throw new Error(`${command} ${args.join(" ")} ended with code ${code}.`);
  return new TextDecoder().decode(stdout);
}

/** The JSON on a command's last line; a solver may print warnings before it. */
export async function ask<Answer>(command: string, args: string[], input = ""): Promise<Answer> {
  return JSON.parse((await run(command, args, input)).trimEnd().split("\n").at(-1)!);
}

/** The path of a file in this directory. */
export function beside(name: string): string {
  return `${import.meta.dirname}/${name}`;
}
