import type { OAuth2Options, PresetOptions } from './options.ts';
import { github } from './presets/github.ts';

export function knownIdentity(options: OAuth2Options): PresetOptions | undefined {
  const { identity, authorizeUrl, tokenUrl } = github();
  return options.authorizeUrl === authorizeUrl && options.tokenUrl === tokenUrl ? { identity } : undefined;
}
