import { generateKeyPairSync, randomBytes } from 'node:crypto';
import { join } from 'node:path';
import type { AdapterPayload, JWK } from 'oidc-provider';
import { readJsonFile, writeJsonFile } from '../../../local/json-file.ts';

export interface Note {
  id: number;
  text: string;
}

export interface Notebook {
  lastId: number;
  notes: Note[];
}

interface Saved {
  port: number;
  /** The client's secret, and the cookies' key. */
  secret: string;
  signingKey: JWK;
  records: [string, { payload: AdapterPayload; expiresAt: number }][];
  notebooks: [string, Notebook][];
}

/** All that the provider knows, in one file. */
export interface State extends Omit<Saved, 'records' | 'notebooks'> {
  records: Map<string, Saved['records'][number][1]>;
  notebooks: Map<string, Notebook>;
  save(): void;
}

function firstState(): Saved {
  const signingKey = generateKeyPairSync('rsa', { modulusLength: 2048 }).privateKey.export({ format: 'jwk' });
  return { port: 0, secret: randomBytes(32).toString('base64url'), signingKey, records: [], notebooks: [] };
}

export function openState(folder: string): State {
  const file = join(folder, 'demo-provider.json');
  const saved = readJsonFile<Saved>(file) ?? firstState();
  const state: State = {
    ...saved,
    records: new Map(saved.records),
    notebooks: new Map(saved.notebooks),
    save() {
      for (const [key, { expiresAt }] of state.records) if (expiresAt < Date.now()) state.records.delete(key);
      writeJsonFile(file, { ...state, records: [...state.records], notebooks: [...state.notebooks] });
    },
  };
  return state;
}
