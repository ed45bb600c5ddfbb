/** Runs `body` on a clock that moves by `tickMs` each time that it is read. */
export async function withTickingClock(body, tickMs = 1) {
  let ms = 0;
  performance.now = () => tickMs * ms++;
  try {
    return await body();
  } finally {
    delete performance.now;
  }
}
