import { assertEquals } from "@std/assert";
import { connect, Queue } from "../../../lib/bullmq/connection.ts";
import { eventually } from "../../support/http.ts";

/** The keys that BullMQ keeps for a queue, whatever has run on it. */
const QUEUE_KEYS = /^bull:\w+:(meta|id|events|marker|stalled-check|stalled)$/;

/** A look into the server from outside the solve. */
export async function inspect({ url }) {
  const redis = await connect(url);
  const queue = new Queue("ratiosum", { connection: redis });
  await queue.waitUntilReady();
  const keys = async () => (await redis.keys("*")).filter((key) => !QUEUE_KEYS.test(key));
  return {
    redis,
    queue,
    keys,
    /** A job that a worker holds goes only when its slice ends. */
    async assertClean() {
      assertEquals(await redis.keys("ratiosum:*"), []);
      await eventually(async () => (await keys()).length === 0, "no key of a solve is left");
    },
    async [Symbol.asyncDispose]() {
      await queue.close();
      redis.disconnect();
    },
  };
}

/** A plugin's file. Of all the processes that load it, the first to divide 300 boxes gets `signal`. */
export function saboteur(folder, signal) {
  const [path, mark] = [`${folder.path}/saboteur.js`, `${folder.path}/victim`];
  Deno.writeTextFileSync(
    path,
    `let count = 0;
    export default { name: "saboteur", branch() {
      if (++count !== 300) return;
      try { Deno.writeTextFileSync(${JSON.stringify(mark)}, "", { createNew: true }); }
      catch { return; }
      Deno.kill(Deno.pid, "${signal}");
    } };`,
  );
  return ["--plugin", path, "--stall-time", "1"];
}
