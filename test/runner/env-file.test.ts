import { mkdirSync, mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { expect, onTestFinished, test } from 'vitest';
import { parseEnvFile, readVariables } from '../../cli/project/env-file.ts';
import { savedText } from '../../lib/common/saved-text.ts';
import { credentialsFrom } from '../../local/credentials.ts';

const read = (bytes) => parseEnvFile(savedText(Buffer.from(bytes), '.env'), '.env');
const utf16 = (text) => Buffer.from(text, 'utf16le');
const TEXT = 'ID=007\r\nSECRET=pä$$\r\n';

test.each([
  ['UTF-8', TEXT],
  ['UTF-8 with a mark', `\uFEFF${TEXT}`],
  ['UTF-16 LE with a mark', utf16(`\uFEFF${TEXT}`)],
  ['UTF-16 BE with a mark', utf16(`\uFEFF${TEXT}`).swap16()],
  ['UTF-16 LE without a mark', utf16(TEXT)],
  ['UTF-16 BE without a mark', utf16(TEXT).swap16()],
  ['bare carriage returns', TEXT.replaceAll('\n', '')],
])('a file in %s gives the same values', (_encoding, bytes) => {
  expect(read(bytes)).toEqual({ ID: '007', SECRET: 'pä$$' });
});

test.each([
  ['export A=b', 'b'],
  ['  A = b  ', 'b'],
  ['A="b c"', 'b c'],
  ["A=' b ' # why", 'b'],
  ['A=“b”', 'b'],
  ['A=b # why', 'b'],
  ['A= # to do', ''],
  ['A=b#c', 'b#c'],
  ['A="b #c"', 'b #c'],
  ['A=b==', 'b=='],
  ['A="b"c"', 'b"c'],
  ['A="b\\n$HOME"', 'b\\n$HOME'],
  ['A=\u00A0b\u200B', 'b'],
  ['\u200DA=“\u200Cs\u200Bk-1\u200D”', 'sk-1'],
  ...['👩\u200D🎨', '🏳️\u200D🌈', 'می\u200Cروم', 'Auf\u200Clage', 'ไป\u200Bมา'].map((word) => [`A="${word}"`, word]),
  ['A="one\r\nTWO=\r\n"', 'one\nTWO='],
  ['# note\n\nA=a\nA=b', 'b'],
])('%j sets A to %j', (text, value) => {
  expect(read(text)).toEqual({ A: value });
});

test.each([
  ['a line with no equals sign', 'A=b\nhunter2', '.env, line 2: expected NAME=value'],
  ['a quote left open', 'A="hunter2\nB=c', 'line 1: the quote that opens the value of A'],
  ['a quote left open before another', 'A="hunter2\nB="c"', 'line 1: the quote that opens the value of A'],
  ['Latin-1', Buffer.from('A=hunter2é\n', 'latin1'), 'not UTF-8 or UTF-16'],
  ['UTF-16 appended to UTF-8', Buffer.concat([Buffer.from('A=b\n'), utf16('B=hunter2')]), 'mixes text encodings'],
  ['UTF-8 appended to UTF-16', Buffer.concat([utf16('A=b\n'), Buffer.from('B=hunter2')]), 'mixes text encodings'],
])('%s is named, and the value is not shown', (_what, bytes, message) => {
  expect(() => read(bytes)).toThrow(message);
  expect(() => read(bytes)).not.toThrow('hunter2');
});

test('the environment wins over the first folder, which wins over the next, and a blank wins only if it is alone', () => {
  const root = mkdtempSync(join(tmpdir(), 'drawbridge-env-'));
  onTestFinished(() => rmSync(root, { recursive: true }));
  mkdirSync(join(root, 'server'));
  mkdirSync(join(root, 'python', '.env'), { recursive: true });
  writeFileSync(join(root, 'server', '.env'), 'A=server\nB=server\nC=');
  writeFileSync(join(root, '.env'), 'A=root\nB=root\nC=root\nD=');
  const folders = ['server', 'python', 'absent', '.'].map((name) => join(root, name));
  expect(readVariables(folders, { A: 'shell', B: ' ' })).toEqual({ A: 'shell', B: 'server', C: 'root', D: '' });
});

test("credentials are found under the provider's and the fixed clients' ids", () => {
  const variables = {
    ACME_DOCS_CLIENT_ID: ' id\n',
    ACME_DOCS_CLIENT_SECRET: 'secret',
    ACME_DOCS_SERVICE_TOKEN: 'service',
    DRAWBRIDGE_CLIENT_SECRET_NIGHTLY_JOB_2: 'fixed',
  };
  const facts = { provider: { id: 'acme-docs', name: 'Acme' }, fixedClientIds: ['nightly.job-2', 'public'] };
  expect(credentialsFrom(variables, facts)).toEqual({
    clientId: 'id',
    clientSecret: 'secret',
    serviceToken: 'service',
    clientSecrets: { 'nightly.job-2': 'fixed' },
  });
  expect(credentialsFrom({}, facts)).toEqual({});
});
