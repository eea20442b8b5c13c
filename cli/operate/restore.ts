import type { Clock } from '../../lib/common/clock.ts';
import { sealedKeyId } from '../../lib/crypto/keyring.ts';
import { dynamoTable } from '../../lib/stores/dynamo-table.ts';
import type { Row, Table } from '../../lib/stores/table.ts';
import { tableAdmin } from '../../lib/stores/table-admin.ts';
import { confirm } from '../io/ask.ts';
import { counted, isoTime } from './output.ts';
import type { Stage } from './stage.ts';
import { writeEach } from './write-each.ts';

export interface RestoreOptions {
  at?: string;
  fromTable?: string;
  yes?: boolean;
}

// What lasts only for a sign-in, a session or a job stays lost: a spent ticket or login must not come back.
const LASTING_PARTITION = /^(client|connection|used)#/;
const PASSING_ROW = /^(session|question|cancellation|stream|socket|event|job)s?(#|$)/;
const WITH_A_ZONE = /^\d{4}-\d\d-\d\d[T ]\d\d:\d\d(:\d\d(\.\d+)?)? ?(Z|UTC|[+-]\d\d:?\d\d)$/i;

function timeIn(text: string, clock: Clock): number {
  const time = WITH_A_ZONE.test(text.trim())
    ? Date.parse(
        text
          .trim()
          .replace(/ ?UTC$/i, 'Z')
          .replace(' ', 'T')
          .replace(' ', ''),
      )
    : Number.NaN;
  if (Number.isNaN(time)) throw new Error(`--at is a time with its zone, such as ${isoTime(clock.now())}.`);
  if (time > clock.now()) throw new Error(`${isoTime(time)} is in the future.`);
  return time - (time % 1000);
}

/** Overwrites nothing, so the stage can go on serving, and a second run does no harm. */
async function copyMissingRows(
  stage: Stage,
  backup: Table,
): Promise<Record<'restored' | 'kept' | 'unreadable', number>> {
  const live = dynamoTable(stage.names.table, stage.aws);
  const keys = JSON.parse((await stage.editor.read(stage.names.keySecret)).text ?? '{}');
  const counts = { restored: 0, kept: 0, unreadable: 0 };
  const isWanted = ({ pk, sk, expiresAt }: Row): boolean =>
    LASTING_PARTITION.test(pk) && !PASSING_ROW.test(sk) && !(Number(expiresAt) <= stage.clock.now());

  async function copy(row: Row): Promise<void> {
    // An entry of a store is sealed with that store's own key.
    const keyId =
      row.keyId ?? (typeof row.sealed === 'string' && !row.sk.startsWith('stored#') && sealedKeyId(row.sealed));
    if (keyId && !keys[`key${keyId}`]) counts.unreadable++;
    else if (await live.put(row, [{ pk: 'absent' }])) counts.restored++;
    else counts.kept++;
  }

  let cursor: string | undefined;
  do {
    const page = await backup.scan({ cursor });
    await writeEach(page.items.filter(isWanted), copy);
    cursor = page.cursor;
    if (cursor) stage.output.note(`${counted(counts.restored, 'row')} so far…`);
  } while (cursor);
  return counts;
}

/** A run that was cut short finds the table again by its name. */
async function withBackupTable<T>(stage: Stage, time: number, use: (name: string) => Promise<T>): Promise<T> {
  const tables = tableAdmin(stage.aws);
  const name = `${stage.names.table}-at-${isoTime(time).replaceAll(':', '')}`;
  await tables.restore(stage.names.table, name, time);
  stage.output.note(`DynamoDB is making the table ${name}, which can take from minutes to hours.`);
  stage.output.note('If this command is cut short, run it again: it goes on with that table, and then deletes it.');
  await tables.whenReady(name, stage.clock).catch((failure: Error) => {
    throw new Error(`Waiting for ${name} stopped: ${failure.message}. Run the command again to go on.`);
  });
  const result = await use(name);
  await tables.delete(name);
  return result;
}

export async function restore(stage: Stage, { at, fromTable, yes }: RestoreOptions): Promise<void> {
  if ((at === undefined) === (fromTable === undefined)) {
    throw new Error('Give either --at <time>, from before the loss, or --from-table <name>.');
  }
  const time = at === undefined ? undefined : timeIn(at, stage.clock);
  stage.output.note(
    'A restore also brings back the users, clients and grants that were removed or revoked since then.',
  );
  if (!yes && !(await confirm(`Restore what ${stage.label} has lost?`))) {
    throw new Error('Nothing was restored. Add --yes to go ahead.');
  }
  const copyFrom = async (name: string): ReturnType<typeof copyMissingRows> =>
    copyMissingRows(stage, dynamoTable(name, stage.aws)).catch((failure: Error) => {
      throw new Error(`Copying from ${name} stopped: ${failure.message}. It is safe to run the command again.`);
    });
  const counts = time === undefined ? await copyFrom(String(fromTable)) : await withBackupTable(stage, time, copyFrom);
  stage.output.result(counts, [
    `Restored ${counted(counts.restored, 'row')}, and left ${counts.kept} that were there as they are.`,
    ...(counts.unreadable > 0 ? [`Left out ${counted(counts.unreadable, 'row')} whose key has been retired.`] : []),
  ]);
}
