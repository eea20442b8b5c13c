// How much of a large description a model is shown, and how much the search reads.
import { calling, documentFor, fields, listedTool, listedTools, many, openapi, posting, STRING } from './described.ts';
import { list, onBridge, type Setting, x } from './trial.ts';

const count = (text: string, pattern: RegExp) => text.match(pattern)?.length ?? 0;
const getting = (get: object) => () => openapi({ '/items': { get: { operationId: 'list', ...get } } });
const required = (schema) => ({ ...schema, required: Object.keys(schema.properties) });
const describing = (schema: () => object) => calling(() => posting(schema()), 'describe_api', { operation: 'add' });

const bodyOf = async (setting: Setting, content: string) =>
  JSON.stringify((await listedTool(setting, content)).inputSchema.properties.body);

/** The tools that each description gets by default. */
const toolsFor = (contents: () => string[]) => async (setting: Setting) => {
  const listed: string[] = [];
  for (const content of contents()) {
    const tools = await listedTools(setting, content);
    listed.push(tools.length > 3 ? `${tools.length} tools` : tools.map(({ name }) => name).join());
  }
  return `listed: ${listed.join(', then ')}`;
};

/** Whether `describe_api` gives an example for a body of each size. */
const withExample = (schemaFor: (size: number) => object, sizes: number[]) => async (setting: Setting) => {
  const given: boolean[] = [];
  for (const size of sizes) given.push((await describing(() => schemaFor(size))(setting)).includes('"example"'));
  return `example: ${given.join(', then ')}`;
};

/** Searches for a word that is within the limit, and then for one beyond it. */
const searching = (content: (word: string, isBeyond: boolean) => string) => async (setting: Setting) => {
  const found: boolean[] = [];
  for (const isBeyond of [false, true]) {
    const answer = await calling(() => content('walrus', isBeyond), 'search_api', { query: 'walrus' })(setting);
    found.push(/"id":"(add|list)"/.test(answer));
  }
  return `found: ${found.join(', then ')}`;
};

export const DETAIL_TRIALS = onBridge([
  {
    name: 'description: 300 operations',
    run: toolsFor(() => [30, 300].map((size) => many(size, () => ({ delete: {} })))),
    answer: /^listed: 30 tools, then search_api,describe_api,\w+_api$/,
  },
  {
    name: 'description: a list of tools of 60 kB',
    run: toolsFor(() =>
      [2, 30].map((size) =>
        many(size, (at) => ({
          get: {
            operationId: `get${at}`,
            parameters: list(5, (name) => ({ name: `p${name}`, in: 'query', description: x(400) })),
          },
        })),
      ),
    ),
    answer: /^listed: get0,get1, then search_api,describe_api,read_api$/,
  },
  {
    name: "an operation's tool: a field with 1,000 values",
    async run(setting) {
      const properties = { few: { ...STRING, enum: list(100, String) }, many: { ...STRING, enum: list(1000, String) } };
      return `listed: ${await bodyOf(setting, posting({ properties }))}`;
    },
    answer: /^listed: .*"few":\{"type":"string","enum":\[.*"99"\]\},"many":\{"type":"string"\}/,
  },
  {
    name: "an operation's tool: a schema of 20,000 parts",
    async run(setting) {
      const body = await bodyOf(setting, posting(fields(20_000, STRING)));
      return `listed: ${count(body, /"field\d+"/g)} fields, ${count(body, /"string"/g)} with a type`;
    },
    answer: /^listed: 20000 fields, 1999 with a type$/,
  },
  {
    name: "an operation's tool: 200 subtypes",
    async run(setting) {
      const mapping = Object.fromEntries(list(200, (at) => [`kind${at}`, `#/kinds/${at}`]));
      const kinds = list(200, (at) => ({ properties: { [`field${at}`]: STRING } }));
      const content = posting({ type: 'object', discriminator: { propertyName: 'kind', mapping } });
      const body = await bodyOf(setting, JSON.stringify({ ...JSON.parse(content), kinds }));
      return `listed: the fields of ${count(body, /"field\d+"/g)}, ${body.includes('additionalProperties') ? 'closed' : 'open'}`;
    },
    answer: /^listed: the fields of 20, open$/,
  },
  {
    name: 'describe_api: a summary of 1,600 characters, and a description of 15,000',
    run: calling(getting({ summary: x(1600), description: x(15_000) }), 'describe_api', { operation: 'list' }),
    answer: /^result: .*"summary":"x{159,160}…","description":"x{1499,1500}…"/,
  },
  {
    name: 'describe_api: a reply whose type takes 15,000 characters',
    run: calling(
      getting({ responses: { 200: { content: { 'application/json': { schema: fields(900, STRING) } } } } }),
      'describe_api',
      { operation: 'list' },
    ),
    answer: /^result: .*"reply":".{1500}…".*For what … hides/,
  },
  {
    name: 'describe_api: a field of 400 alternatives',
    run: describing(() => fields(1, { anyOf: list(400, (at) => ({ type: 'integer', enum: [at] })) })),
    answer: /^result: .* \| 201 \| …198 more/,
  },
  {
    name: 'describe_api: an example of 2,000 parts',
    run: withExample((size) => required(fields(size, STRING)), [20, 2000]),
    answer: /^example: true, then false$/,
  },
  {
    name: 'describe_api: an example nested 120 deep',
    run: withExample((size) => list(size, Number).reduce((inner) => required(fields(1, inner)), STRING), [12, 120]),
    answer: /^example: true, then false$/,
  },
  {
    name: 'describe_api: an example of 20,000 characters',
    run: withExample((size) => required(fields(size, { ...STRING, minLength: 1000 })), [1, 20]),
    answer: /^example: true, then false$/,
  },
  {
    name: 'search_api: an operation with 200 required arguments',
    run: calling(() => posting(required(fields(200, STRING))), 'search_api', { query: 'add' }),
    answer: /^result: .*"body.field19","…180 more"\]/,
  },
  {
    name: 'search_api: a word in the 800th field',
    run: searching((word, isBeyond) =>
      posting({ properties: { ...fields(isBeyond ? 799 : 79, STRING).properties, [word]: STRING } }),
    ),
    answer: /^found: true, then false$/,
  },
  {
    name: 'search_api: a word in the 120th value of a field',
    run: searching((word, isBeyond) => posting(fields(1, { enum: [...list(isBeyond ? 119 : 11, String), word] }))),
    answer: /^found: true, then false$/,
  },
  {
    name: 'search_api: a word after 4,000 characters of description',
    run: searching((word, isBeyond) =>
      getting({ summary: 'List', description: `${x(isBeyond ? 4000 : 390)} ${word}` })(),
    ),
    answer: /^found: true, then false$/,
  },
  {
    name: "search_api: a word after 1,000 characters of a field's description",
    run: searching((word, isBeyond) => posting(fields(1, { description: `${x(isBeyond ? 1000 : 90)} ${word}` }))),
    answer: /^found: true, then false$/,
  },
  {
    name: 'search_api: a word in the 50th alternative of a body',
    run: searching((word, isBeyond) =>
      posting({
        anyOf: [...list(isBeyond ? 49 : 4, (at) => fields(at + 1, STRING)), { properties: { [word]: STRING } }],
      }),
    ),
    answer: /^found: true, then false$/,
  },
  {
    name: 'read_api: a GraphQL type of 400 plain fields and 120 objects',
    async run(setting) {
      const own = [...list(400, (at) => `field${at}: String`), ...list(120, (at) => `object${at}: Other`)];
      const schema = `type Query { item: Item } type Item { ${own.join(' ')} } type Other { id: ID }`;
      const { answer, document } = await documentFor(setting, schema);
      return `${answer}, after asking for ${count(document, /field\d+/g)} and ${count(document, /object\d+/g)}`;
    },
    answer: /^result: \{\}, after asking for 40 and 12$/,
  },
  {
    name: 'read_api: a GraphQL union of 200 types',
    async run(setting) {
      const names = list(200, (at) => `Kind${at}`);
      const types = names.map((name) => `type ${name} { id: ID }`).join(' ');
      const { answer, document } = await documentFor(
        setting,
        `type Query { item: Item } union Item = ${names.join('|')} ${types}`,
      );
      return `${answer}, after asking for ${count(document, /on Kind\d+/g)}`;
    },
    answer: /^result: \{\}, after asking for 20$/,
  },
  {
    name: 'read_api: a GraphQL connection of 250 items',
    async run(setting) {
      setting.provider.settings.intercept = (_, form) => {
        const { first = 250 } = JSON.parse([...form.keys()].join()).variables;
        return Response.json({
          data: { item: { nodes: list(first, (id) => ({ id })), pageInfo: { hasNextPage: first < 250 } } },
        });
      };
      const schema = `type Query { item(first: Int, after: String): Items } type Item { id: ID }
        type Items { nodes: [Item] pageInfo: PageInfo } type PageInfo { hasNextPage: Boolean endCursor: String }`;
      return calling(() => schema, 'read_api', { operation: 'item' })(setting);
    },
    answer: /^result: .*\{"id":24\}\],"pageInfo":\{"hasNextPage":true\}/,
  },
]);
