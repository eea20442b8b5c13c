import type { Adapter } from 'oidc-provider';
import type { State } from './state.ts';

/** oidc-provider's storage for one kind of record. */
export function adapter(state: State, kind: string): Adapter {
  const { records } = state;
  // A sign-in that is under way need not survive a restart, and each save writes the whole file.
  const save = kind.endsWith('Token') ? state.save : (): void => {};
  const keyOf = (id: string): string => `${kind}:${id}`;
  const nothing = async (): Promise<undefined> => undefined;
  return {
    async upsert(id, payload, expiresIn) {
      // With no sessions every sign-in asks for a name, so that one browser can try several users.
      if (kind === 'Session') return;
      records.set(keyOf(id), { payload, expiresAt: Date.now() + (expiresIn ?? 0) * 1000 });
      save();
    },
    find: async (id) => structuredClone(records.get(keyOf(id))?.payload),
    findByUid: nothing,
    findByUserCode: nothing,
    async consume(id) {
      const record = records.get(keyOf(id));
      if (record) record.payload.consumed = Math.floor(Date.now() / 1000);
      save();
    },
    async destroy(id) {
      if (records.delete(keyOf(id))) save();
    },
    async revokeByGrantId(grantId) {
      for (const [key, { payload }] of records) if (payload.grantId === grantId) records.delete(key);
      save();
    },
  };
}
