import { existsSync, mkdirSync, readFileSync, realpathSync, renameSync, rmSync, writeFileSync } from 'node:fs';
import { dirname, join, resolve } from 'node:path';
import * as z from 'zod';
import { savedText } from '../../lib/common/saved-text.ts';
import { sha256 } from '../../lib/crypto/hash.ts';
import { parseJsonObject } from '../../lib/http/json.ts';
import { configFolder } from '../io/config-folder.ts';
import { withLock } from '../io/lock.ts';

const signInShape = z.object({
  issuer: z.string(),
  clientId: z.string(),
  accessToken: z.string(),
  refreshToken: z.string().optional(),
  /** Epoch milliseconds, shortly before the access token expires. */
  renewAt: z.number().optional(),
  scope: z.string().optional(),
});
const fileShape = z.object({ format: z.literal(1), servers: z.record(z.string(), signInShape) });

export type SignIn = z.infer<typeof signInShape>;

/** Where one server's sign-in is kept. */
export interface SignInStore {
  read(): SignIn | undefined;
  write(signIn: SignIn | undefined): Promise<void>;
  /** Runs `work` while no other process is renewing this sign-in. */
  exclusively<T>(work: () => Promise<T>, onWait?: () => void): Promise<T>;
}

export function tokenFilePath(variables: NodeJS.ProcessEnv): string {
  const chosen = variables.DRAWBRIDGE_TOKEN_FILE?.trim();
  return chosen ? resolve(chosen) : join(configFolder(variables), 'tokens.json');
}

export function tokenFile(given: string, server: URL): SignInStore {
  // Renaming over a link would replace the link.
  const path = existsSync(given) ? realpathSync(given) : given;

  function readAll(): Record<string, SignIn> {
    const text = existsSync(path) ? savedText(readFileSync(path), path) : '';
    if (text.trim() === '') return {};
    const { data } = fileShape.safeParse(parseJsonObject(text));
    if (data) return data.servers;
    throw new Error(`${path} is not a token file that this version can read. Move it away, and sign in again.`);
  }

  function replace(signIn: SignIn | undefined): void {
    const text = JSON.stringify({ format: 1, servers: { ...readAll(), [server.href]: signIn } }, null, 2);
    const draft = `${path}.${process.pid}.tmp`;
    try {
      writeFileSync(draft, `${text}\n`, { mode: 0o600, flush: true });
      renameSync(draft, path);
    } finally {
      rmSync(draft, { force: true });
    }
  }

  async function locked<T>(suffix: string, work: () => T | Promise<T>, onWait?: () => void): Promise<T> {
    try {
      mkdirSync(dirname(path), { recursive: true, mode: 0o700 });
      return await withLock(path + suffix, work, onWait);
    } catch (error) {
      if (!Object(error).path) throw error;
      throw new Error(
        `Could not use ${path} (${Object(error).code}). Set DRAWBRIDGE_TOKEN_FILE to a file that you may write.`,
      );
    }
  }

  return {
    read: () => readAll()[server.href],
    write: (signIn) => locked('.lock', () => replace(signIn)),
    // A lock for each server, since a sign-in in the browser holds it for minutes.
    exclusively: (work, onWait) => locked(`.${sha256(server.href).slice(0, 12)}.lock`, work, onWait),
  };
}

/** For client credentials, which can be traded again at any time and so leave nothing on disk. */
export function inMemory(): SignInStore {
  let held: SignIn | undefined;
  return {
    read: () => held,
    async write(signIn) {
      held = signIn;
    },
    exclusively: (work) => work(),
  };
}
