export { DrawbridgeData } from './data.ts';
export { Drawbridge } from './drawbridge.ts';
export type { Names } from './names.ts';
export type {
  DomainOptions,
  DrawbridgeDataProps,
  DrawbridgeProps,
  NetworkOptions,
  ThrottleOptions,
  ToolOptions,
} from './props.ts';
export { type DrawbridgeStacks, type DrawbridgeStacksProps, drawbridgeStacks } from './stacks.ts';
