/** A share of a budget, held until it is released or its time is up. */
export interface Lease {
  /** Adds to the share. False, with nothing added, if the budget has too little left. */
  take(amount: number): boolean;
  release(): void;
}

/**
 * Something that a handler's requests share, such as places for solves. Leases expire because a
 * Worker's request can be ended from outside, with no `finally` run and no timer fired.
 */
export class Budget {
  readonly #total: number;
  readonly #shares = new Set<{ amount: number; expires: number }>();

  constructor(total: number) {
    this.#total = total;
  }

  lease(durationMs: number): Lease {
    const share = { amount: 0, expires: Date.now() + durationMs };
    return {
      take: (amount) => {
        if (this.#used() + amount > this.#total) return false;
        share.amount += amount;
        this.#shares.add(share);
        return true;
      },
      release: () => void this.#shares.delete(share),
    };
  }

  #used(): number {
    const now = Date.now();
    let used = 0;
    for (const share of this.#shares) {
      if (share.expires < now) this.#shares.delete(share);
      else used += share.amount;
    }
    return used;
  }
}
