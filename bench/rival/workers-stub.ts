/** All that the OAuth library imports from `cloudflare:workers`. */
export class WorkerEntrypoint {}
