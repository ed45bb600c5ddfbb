/** The program of a worker thread. */
import { pluginsFrom, Searcher } from "../internal.ts";
import type { Answer, Order } from "./threads.ts";

interface Port {
  postMessage(answer: Answer): void;
  addEventListener(type: "message", listener: (event: { data: Order }) => void): void;
}

let searcher: Searcher;

async function answerTo(order: Order): Promise<Answer> {
  try {
    if (!("brief" in order)) return await searcher.search(order);
    searcher = new Searcher(order.brief, await pluginsFrom(order.plugins));
    return "ready";
  } catch (error) {
    return { fault: String(error) };
  }
}

function serve(port: Port): void {
  let previous = Promise.resolve();
  port.addEventListener("message", ({ data }) => {
    previous = previous.then(async () => port.postMessage(await answerTo(data)));
  });
}

if ((globalThis as { process?: unknown }).process && !("postMessage" in globalThis)) {
  import("node:worker_threads").then(({ parentPort }) => serve(parentPort as unknown as Port));
} else {
  serve(globalThis as unknown as Port);
}
