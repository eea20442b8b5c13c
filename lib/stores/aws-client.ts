/** Without `throwOnRequestTimeout` the SDK only warns, and a stalled socket would use up the invocation. */
export const AWS_CLIENT_SETTINGS = {
  maxAttempts: 4,
  requestHandler: { connectionTimeout: 2000, requestTimeout: 3000, throwOnRequestTimeout: true },
};
