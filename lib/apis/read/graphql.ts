import {
  buildClientSchema,
  buildSchema,
  type GraphQLArgument,
  GraphQLError,
  type GraphQLField,
  type GraphQLInputField,
  type GraphQLNamedType,
  type GraphQLSchema,
  type GraphQLType,
  getNamedType,
  type IntrospectionQuery,
  isAbstractType,
  isEnumType,
  isInputObjectType,
  isListType,
  isNonNullType,
  isRequiredArgument,
  isScalarType,
  isUnionType,
  parse,
  type SourceLocation,
  visit,
} from 'graphql';
import { cut } from '../../common/cut.ts';
import { DefinitionError } from '../../mcp/define/errors.ts';
import type { Description, Operation, Schema, TypeName } from '../operation.ts';
import { prose, wording } from './nodes.ts';

type Field = GraphQLField<unknown, unknown>;

const SCALARS: Record<string, TypeName[]> = {
  String: ['string'],
  ID: ['string'],
  Int: ['integer'],
  Float: ['number'],
  Boolean: ['boolean'],
};

/** The schema language, or the result of an introspection query. Each root field is an operation. */
export function readGraphql(source: string | IntrospectionQuery, file: string): Description {
  const schema = build(source, file);
  const [query, mutation, subscription] = [
    schema.getQueryType(),
    schema.getMutationType(),
    schema.getSubscriptionType(),
  ];
  // A field that leads back to a root would get round the author's rules.
  const isRoot = ({ type }: Field): boolean => [query, mutation].some((root) => root === getNamedType(type));
  const fieldsOf = (root: typeof query): Field[] => Object.values(root?.getFields() ?? {});
  const roots = [
    ...fieldsOf(query).map((field) => ({ method: 'QUERY', field })),
    ...fieldsOf(mutation).map((field) => ({ method: 'MUTATION', field })),
  ];
  const types = Object.values(schema.getTypeMap()).filter((type) => !isScalarType(type) && !type.name.startsWith('__'));
  return {
    title: 'GraphQL',
    operations: roots.filter(({ field }) => !isRoot(field)).map(({ method, field }) => operationOf(method, field)),
    schemas: new Map(types.map((type) => [type.name, namedSchema(type, schema, isRoot)])),
    skipped: [
      ...roots
        .filter(({ field }) => isRoot(field))
        .map(({ method, field }) => ({
          operation: `${method} ${field.name}`,
          reason: 'it only leads back to the root',
        })),
      ...fieldsOf(subscription).map(({ name }) => ({
        operation: `SUBSCRIPTION ${name}`,
        reason: 'subscriptions are not supported',
      })),
    ],
    warnings: [],
  };
}

function build(source: string | IntrospectionQuery, file: string): GraphQLSchema {
  try {
    return typeof source === 'string' ? buildSchema(source, { assumeValid: true }) : buildClientSchema(source);
  } catch (error) {
    const at = error instanceof GraphQLError ? error.locations?.[0] : unknownTypeIn(source, error as Error);
    const place = at ? `${file}, line ${at.line}, column ${at.column}` : file;
    throw new DefinitionError(`${place}: this is not a valid GraphQL schema: ${cut((error as Error).message, 300)}`);
  }
}

/** The library names a type that is not defined, but not where it is used. */
function unknownTypeIn(source: string | IntrospectionQuery, { message }: Error): SourceLocation | undefined {
  const [, unknown] = /^Unknown type: "(\w+)"/.exec(message) ?? [];
  if (!unknown || typeof source !== 'string') return undefined;
  const uses: SourceLocation[] = [];
  visit(parse(source), {
    NamedType: ({ name, loc }) => void (name.value === unknown && loc && uses.push(loc.startToken)),
  });
  return uses[0];
}

function operationOf(method: string, { name, description, deprecationReason, args, type }: Field): Operation {
  const schema = inputsOf(args);
  return {
    id: name,
    method,
    path: name,
    ...wording(undefined, description),
    tags: [],
    deprecated: deprecationReason ? true : undefined,
    parameters: [],
    body: args.length > 0 ? { mediaType: 'application/json', schema, required: Boolean(schema.required) } : undefined,
    reply: { ...schemaOf(type), takes: args.some((arg) => arg.name === 'first') ? 'first' : undefined },
    variables: Object.fromEntries(args.map((arg) => [arg.name, String(arg.type)])),
  };
}

function schemaOf(wrapped: GraphQLType): Schema {
  const type = isNonNullType(wrapped) ? wrapped.ofType : wrapped;
  if (isListType(type)) return { types: ['array'], items: schemaOf(type.ofType) };
  const { name } = getNamedType(type);
  if (!isScalarType(type)) return { ref: name };
  return Object.hasOwn(SCALARS, name) ? { types: SCALARS[name] } : { format: name };
}

function inputsOf(inputs: readonly (GraphQLArgument | GraphQLInputField)[]): Schema {
  const required = inputs.filter((input) => isNonNullType(input.type) && input.defaultValue === undefined);
  const properties = inputs.map(({ name, type, description }) => [
    name,
    { ...schemaOf(type), nullable: !isNonNullType(type) || undefined, description: prose(description, 400) },
  ]);
  return {
    types: ['object'],
    properties: Object.fromEntries(properties),
    required: required.length > 0 ? required.map(({ name }) => name) : undefined,
    others: false,
  };
}

function namedSchema(type: GraphQLNamedType, schema: GraphQLSchema, isRoot: (field: Field) => boolean): Schema {
  if (isEnumType(type)) return { types: ['string'], enum: type.getValues().map(({ name }) => name) };
  if (isInputObjectType(type)) return inputsOf(Object.values(type.getFields()));
  const fields = isUnionType(type) || isScalarType(type) ? [] : Object.values(type.getFields());
  const properties = fields
    .filter((field) => !isRoot(field))
    .map(({ name, type: fieldType, args, description, deprecationReason }): [string, Schema] => {
      const isPaged = args.some((arg) => arg.name === 'first');
      const takes = args.some(isRequiredArgument) ? 'arguments' : isPaged ? 'first' : undefined;
      const deprecated = deprecationReason || /^\[(internal|deprecated)/i.test(description ?? '') ? true : undefined;
      return [name, { ...schemaOf(fieldType), takes, deprecated, description: prose(description, 200) }];
    });
  return {
    types: ['object'],
    title: type.name,
    required: fields.filter((field) => isNonNullType(field.type) && !isRoot(field)).map(({ name }) => name),
    properties: Object.fromEntries(properties),
    subtypes: isAbstractType(type) ? schema.getPossibleTypes(type).map(({ name }) => ({ ref: name })) : undefined,
  };
}
