/** Redis or the workers failed. A fault in the problem is a `RatioError`, as it is locally. */
export class QueueError extends Error {
  /** Makes an error with this message. */
  constructor(message: string, options?: ErrorOptions) {
    super(message, options);
    this.name = "QueueError";
  }
}
