// A lazy import of the SDK itself would keep all of its exports in the bundle.
export { specTypeSchemas } from '@modelcontextprotocol/server';

// The SDK is loaded lazily, so esbuild makes the Zod that it shares with a server's tools lazy too. It then omits to
// start Zod for an import of `zod`, which is only an `export *`, unless that entry point is in the lazy part as well.
// This must be the SDK's own copy, which is why package.json asks for the same range of Zod as the SDK does.
export { ZodType } from 'zod';
