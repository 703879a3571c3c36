/** A parameter is missing, unknown or ill-typed. Nothing was created. */
export class ParameterError extends Error {
  /** @param parameter - The name of the parameter that is wrong. */
  constructor(
    readonly parameter: string,
    message: string,
  ) {
    super(message);
    this.name = 'ParameterError';
  }
}
