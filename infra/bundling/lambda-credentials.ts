/**
 * The bundler puts this in place of the AWS SDK's default chain of credentials. Lambda always gives a function's in
 * its environment, and the rest of the chain (SSO, STS, profiles, instance metadata) is a quarter of a bundle.
 */
export { fromEnv as defaultProvider } from '@aws-sdk/credential-provider-env';
