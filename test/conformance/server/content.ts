import { setTimeout as sleep } from 'node:timers/promises';
import {
  definePrompt,
  defineResource,
  defineTemplate,
  defineTool,
  prompt,
  resource,
  tool,
  UserError,
} from 'mcp-drawbridge';
import * as z from 'zod';

const PNG = 'iVBORw0KGgoAAAANSUhEUgAAAAEAAAABCAYAAAAfFcSJAAAADUlEQVR42mP8z8DwHwAFBQIAX8jx0gAAAABJRU5ErkJggg==';
const WAV = 'UklGRiYAAABXQVZFZm10IBAAAAABAAEAQB8AAAB9AAACABAAZGF0YQIAAAAAAA==';

/** The suite finds each fixture by name, and wants a description on all of them. */
export const named = (name: string) => ({ name, description: `The conformance suite's ${name}` });

const image = tool.media('image', PNG, 'image/png');

async function logThrice(_input, ctx) {
  for (const step of ['Tool execution started', 'Tool processing data', 'Tool execution completed']) {
    ctx.log('info', step);
    await sleep(50);
  }
  return tool.text('Logged');
}

export const tools = [
  defineTool(named('test_simple_text'), () => tool.text('This is a simple text response for testing.')),
  defineTool(named('test_image_content'), () => image),
  defineTool(named('test_audio_content'), () => tool.media('audio', WAV, 'audio/wav')),
  defineTool(named('test_embedded_resource'), () =>
    tool.resource(resource.text('test://embedded-resource', 'This is an embedded resource content.', 'text/plain')),
  ),
  defineTool(named('test_multiple_content_types'), () =>
    tool.mix([
      tool.text('Multiple content types test:'),
      image,
      tool.resource(resource.text('test://mixed-content-resource', '{"test":"data","value":123}', 'application/json')),
    ]),
  ),
  defineTool(named('test_error_handling'), () => {
    throw new UserError('This tool intentionally returns an error for testing');
  }),
  defineTool(named('test_tool_with_logging'), logThrice),
  defineTool(named('test_logging_tool'), logThrice),
  defineTool(named('test_tool_with_progress'), async (_input, ctx) => {
    for (const progress of [0, 50, 100]) {
      ctx.progress(progress, 100);
      await sleep(50);
    }
    return tool.text('Progressed');
  }),
  defineTool(named('test_trigger_tool_change'), (_input, ctx) =>
    ctx.notify.toolsChanged().then(() => tool.text('Sent')),
  ),
  defineTool(named('test_trigger_prompt_change'), (_input, ctx) =>
    ctx.notify.promptsChanged().then(() => tool.text('Sent')),
  ),
  defineTool(
    { ...named('test_custom_header'), schema: z.object({ region: z.string().meta({ 'x-mcp-header': 'Region' }) }) },
    ({ region }) => tool.text(region),
  ),
  defineTool(
    {
      ...named('json_schema_2020_12_tool'),
      schema: {
        $schema: 'https://json-schema.org/draft/2020-12/schema',
        type: 'object',
        $defs: {
          address: {
            $anchor: 'addressDef',
            type: 'object',
            properties: { street: { type: 'string' }, city: { type: 'string' } },
          },
        },
        properties: {
          name: { type: 'string' },
          address: { $ref: '#/$defs/address' },
          contactMethod: { type: 'string', enum: ['phone', 'email'] },
          phone: { type: 'string' },
          email: { type: 'string' },
        },
        allOf: [{ anyOf: [{ required: ['phone'] }, { required: ['email'] }] }],
        if: { properties: { contactMethod: { const: 'phone' } }, required: ['contactMethod'] },
        // biome-ignore lint/suspicious/noThenProperty: a JSON Schema keyword
        then: { required: ['phone'] },
        else: { required: ['email'] },
        additionalProperties: false,
      },
    },
    tool.json,
  ),
];

export const prompts = [
  definePrompt(named('test_simple_prompt'), () => prompt.message('This is a simple prompt for testing.')),
  definePrompt(
    {
      ...named('test_prompt_with_arguments'),
      schema: z.object({ arg1: z.string(), arg2: z.string() }),
      complete: { arg1: (query) => ['paris', 'park', 'party'].filter((word) => word.startsWith(query)) },
    },
    ({ arg1, arg2 }) => prompt.message(`Prompt with arguments: arg1='${arg1}', arg2='${arg2}'`),
  ),
  definePrompt(
    { ...named('test_prompt_with_embedded_resource'), schema: z.object({ resourceUri: z.string() }) },
    ({ resourceUri }) =>
      prompt.messages([
        tool.resource(resource.text(resourceUri, 'Embedded resource content for testing.', 'text/plain')),
        'Please process the embedded resource above.',
      ]),
  ),
  definePrompt(named('test_prompt_with_image'), () => prompt.messages([image, 'Please analyze the image above.'])),
];

export const resources = [
  defineResource({ ...named('static-text'), uri: 'test://static-text', mimeType: 'text/plain' }, (uri) =>
    resource.text(uri, 'This is the content of the static text resource.'),
  ),
  defineResource({ ...named('static-binary'), uri: 'test://static-binary', mimeType: 'image/png' }, (uri) =>
    resource.blob(uri, PNG),
  ),
  defineResource({ ...named('watched'), uri: 'test://watched-resource', mimeType: 'text/plain' }, (uri) =>
    resource.text(uri, 'Watched'),
  ),
];

export const templates = [
  defineTemplate({ ...named('data'), uri: 'test://template/{id}/data', mimeType: 'application/json' }, (uri, { id }) =>
    resource.text(uri, JSON.stringify({ id, templateTest: true, data: `Data for ID: ${id}` })),
  ),
];
