/** A mistake in a server folder or an option. Its message is complete, so it is shown without a stack. */
export class ConfigurationError extends Error {
  override name = 'ConfigurationError';

  constructor(message: string) {
    super(message);
    this.stack = `${this.name}: ${message}`;
  }
}
