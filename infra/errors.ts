/** A mistake in a server folder or an option. Its message is complete, so it is shown without a stack. */
export class SynthesisError extends Error {
  override name = 'SynthesisError';

  constructor(message: string) {
    super(message);
    this.stack = `${this.name}: ${message}`;
  }
}
