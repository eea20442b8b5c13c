export type { Api } from '../providers/api.ts';
export type {
  Elicited,
  ElicitedUrl,
  FormQuestion,
  Root,
  Sample,
  SampleContent,
  SampleRequest,
  UrlQuestion,
} from './asking/types.ts';
export type { Annotations, Content, Icon, ResourceContents, ResourceSummary, Role } from './content.ts';
export type { ClientCapabilities, ClientDescription, ClientInfo, Context, LogLevel, Notify } from './context.ts';
export { currentContext } from './current-context.ts';
export {
  type Completer,
  definePrompt,
  defineResource,
  defineTemplate,
  defineTool,
  type Prompt,
  type Resource,
  type Template,
  type Tool,
  type ToolAnnotations,
} from './definitions.ts';
export { UserError } from './errors.ts';
export {
  type Completion,
  complete,
  type PromptMessage,
  type PromptResult,
  prompt,
  type ResourceResult,
  resource,
  type ToolResult,
  tool,
} from './results.ts';
export type { JsonSchema, Schema } from './schema.ts';
export { defineServer, type Server, type ServerOptions } from './server.ts';
