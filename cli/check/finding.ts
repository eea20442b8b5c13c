export interface Finding {
  name: string;
  status: 'ok' | 'failed' | 'skipped';
  detail: string;
  fix?: string;
}

/** A check gives what it saw, or throws one of these. */
export class Fault extends Error {
  override name = 'Fault';
  readonly fix: string;

  constructor(detail: string, fix: string) {
    super(detail);
    this.fix = fix;
  }
}

export class Skip extends Error {
  override name = 'Skip';
}

export const USE_MCP_URL = 'Use the McpUrl that "cdk deploy" printed';
export const readLog = (name: string): string => `Read the log of the ${name} function for the cause`;
