import { assert, assertEquals, assertRejects, assertStringIncludes } from "@std/assert";
import { describe, it } from "@std/testing/bdd";
import { connect } from "../../../lib/bullmq/connection.ts";
import { connectQueue, QueueError } from "../../../lib/bullmq/mod.ts";
import { launch, startRedis, startWorker } from "../../../scripts/cluster.ts";
import { scratch } from "../support/processes.ts";

function sparePort() {
  using listener = Deno.listen({ hostname: "127.0.0.1", port: 0 });
  return listener.addr.port;
}

describe("a connection to Redis", () => {
  it("logs in with a % in the password, and selects the database", async () => {
    await using server = await startRedis(undefined, "--requirepass", "50%off");
    for (const password of ["50%off", "50%25off"]) {
      const redis = await connect(` REDIS://:${password}@127.0.0.1:${server.port}/3\n`);
      const info = await redis.client("INFO").finally(() => redis.disconnect());
      assertStringIncludes(info, " db=3 ");
    }
  });

  it("opens with a TLS handshake for REDISS, and sends no password in clear", async () => {
    using listener = Deno.listen({ hostname: "127.0.0.1", port: 0 });
    const url = `REDISS://:secret@127.0.0.1:${listener.addr.port}`;
    const refused = assertRejects(() => connectQueue(url), QueueError);
    const bytes = new Uint8Array(4096);
    {
      using peer = await listener.accept();
      await peer.read(bytes);
    }
    await refused;
    assertEquals([...bytes.subarray(0, 2)], [22, 3]);
    assert(!new TextDecoder().decode(bytes).includes("secret"));
  });

  it("names a database that the server lacks", async () => {
    await using server = await startRedis();
    await assertRejects(() => connectQueue(`${server.url}/99`), QueueError, "refuses database 99");
  });

  it("keeps the password out of a refusal and its cause", async () => {
    const noLogin = ["--rename-command", "AUTH", "", "--rename-command", "HELLO", ""];
    for (const args of [["--requirepass", "right"], noLogin]) {
      await using server = await startRedis(undefined, ...args);
      const url = `redis://:secret@127.0.0.1:${server.port}`;
      const error = await assertRejects(() => connectQueue(url), QueueError);
      const printed = Deno.inspect(error, { depth: 9 });
      assert(!printed.includes("secret"), printed);
    }
  });

  it("is refused to a Redis Cluster, by the client and by the worker", async () => {
    using folder = scratch();
    const args = ["--cluster-enabled", "yes", "--cluster-port", `${sparePort()}`];
    await using server = await startRedis(undefined, ...args, "--dir", folder.path);
    const fault = `127.0.0.1:${server.port} is a node of a Redis Cluster`;
    await assertRejects(() => connectQueue(server.url), QueueError, fault);
    await assertRejects(() => connectQueue(`${server.url}/1`), QueueError, fault);
    await assertRejects(() => startWorker(server.url), Error, fault);
  });

  it("is refused to a Sentinel", async () => {
    using folder = scratch();
    const [file, port] = [`${folder.path}/sentinel.conf`, sparePort()];
    Deno.writeTextFileSync(file, `bind 127.0.0.1\nport ${port}\n`);
    await using _server = await launch(["redis-server", file, "--sentinel"], "Sentinel ID");
    await assertRejects(() => connectQueue(`redis://127.0.0.1:${port}`), QueueError, "Sentinel");
  });
});
