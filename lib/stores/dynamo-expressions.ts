import type { AttributeValue } from '@aws-sdk/client-dynamodb';
import { convertToAttr } from '@aws-sdk/util-dynamodb';
import type { Change, Condition, Test, Value } from './table.ts';

export interface Placeholders {
  ExpressionAttributeNames?: Record<string, string>;
  ExpressionAttributeValues?: Record<string, AttributeValue>;
}

/** Writes the expressions of one request, collecting the placeholders that they use. */
export class Expressions {
  readonly placeholders: Placeholders = {};
  #count = 0;

  name(field: string): string {
    const placeholder = `#n${this.#count++}`;
    this.placeholders.ExpressionAttributeNames ??= {};
    this.placeholders.ExpressionAttributeNames[placeholder] = field;
    return placeholder;
  }

  value(value: Value): string {
    const placeholder = `:v${this.#count++}`;
    this.placeholders.ExpressionAttributeValues ??= {};
    this.placeholders.ExpressionAttributeValues[placeholder] = convertToAttr(value, { removeUndefinedValues: true });
    return placeholder;
  }

  // AND binds tighter than OR, and DynamoDB refuses redundant parentheses.
  condition(condition: Condition | undefined): string | undefined {
    return condition
      ?.map((tests) =>
        Object.entries(tests)
          .map(([field, test]) => this.#test(this.name(field), test))
          .join(' AND '),
      )
      .join(' OR ');
  }

  change({ set = {}, setIfAbsent = {}, add = {} }: Change): string {
    const clauses: Record<'SET' | 'REMOVE' | 'ADD', string[]> = { SET: [], REMOVE: [], ADD: [] };
    for (const [field, value] of Object.entries(set)) {
      if (value === undefined) clauses.REMOVE.push(this.name(field));
      else clauses.SET.push(`${this.name(field)} = ${this.value(value)}`);
    }
    for (const [field, value] of Object.entries(setIfAbsent)) {
      const name = this.name(field);
      clauses.SET.push(`${name} = if_not_exists(${name}, ${this.value(value)})`);
    }
    for (const [field, amount] of Object.entries(add)) clauses.ADD.push(`${this.name(field)} ${this.value(amount)}`);
    return Object.entries(clauses)
      .filter(([, parts]) => parts.length > 0)
      .map(([verb, parts]) => `${verb} ${parts.join(', ')}`)
      .join(' ');
  }

  #test(name: string, test: Test): string {
    if (test === 'present') return `attribute_exists(${name})`;
    if (test === 'absent') return `attribute_not_exists(${name})`;
    if ('is' in test) return `${name} = ${this.value(test.is)}`;
    return 'below' in test ? `${name} < ${this.value(test.below)}` : `${name} > ${this.value(test.above)}`;
  }
}
