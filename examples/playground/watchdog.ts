/** Notices a worker that has fallen silent, as it does while a rule is in an endless loop. */

/** A worker that is solving says this often that it is alive. */
export const HEARTBEAT_MS = 250;
export const PATIENCE_MS = 4000;

export class Watchdog {
  readonly #onSilence: () => void;
  #timer?: ReturnType<typeof setTimeout>;

  constructor(onSilence: () => void) {
    this.#onSilence = onSilence;
  }

  /** Starts the wait afresh. */
  feed(): void {
    this.stop();
    this.#timer = setTimeout(this.#onSilence, PATIENCE_MS);
  }

  stop(): void {
    clearTimeout(this.#timer);
  }
}
