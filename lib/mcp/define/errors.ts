import { cut } from '../../common/cut.ts';
import { RPC } from '../../common/rpc-codes.ts';
import { wellFormed } from '../../common/well-formed.ts';

/** An error whose message is meant for the client. The message of any other error is withheld: it may hold a secret. */
export class UserError extends Error {
  override name = 'UserError';
}

/** A mistake in a server's own definitions. */
export class DefinitionError extends Error {
  override name = 'DefinitionError';
}

/** Reaches the client as a JSON-RPC error. */
export class RpcError extends Error {
  override name = 'RpcError';
  readonly code: number;
  readonly data?: unknown;

  constructor(code: number, message: string, data?: unknown) {
    super(wellFormed(message));
    this.code = code;
    this.data = wellFormed(data);
  }
}

/** Over HTTP this becomes a 403 that asks for the scopes. */
export class MissingScopesError extends RpcError {
  readonly scopes: string[];

  constructor(name: string, scopes: string[]) {
    super(RPC.refused, `"${name}" needs these scopes: ${scopes.join(' ')}`);
    this.scopes = scopes;
  }
}

/** The store failed before anything could have had effects. Over HTTP this becomes a 503. */
export class OutageError extends RpcError {
  constructor(cause: Error) {
    super(RPC.internalError, 'The server is temporarily unavailable. Try again');
    this.cause = cause;
  }
}

/** Quotes what a client sent, without letting it fill the reply. */
export const quoted = (text: string): string => JSON.stringify(cut(text, 200));
