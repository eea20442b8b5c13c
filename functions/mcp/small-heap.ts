import type { Endpoint } from '../../lib/http/endpoint.ts';

/**
 * Under steady calls V8 grows its young generation to the most it may have, a tenth of the function's memory, and is
 * no faster for it. This stops the growth at the first request, as a changed flag would slow Node's own loading.
 */
export function withSmallHeap(endpoint: Endpoint): Endpoint {
  let requests = 0;
  return (request, invocation) => {
    // The flag holds for the whole process, which a worker thread shares with others.
    if (++requests === 1 && process.getBuiltinModule('node:worker_threads').isMainThread) {
      process.getBuiltinModule('node:v8').setFlagsFromString('--semi-space-growth-factor=1');
    }
    return endpoint(request, invocation);
  };
}
