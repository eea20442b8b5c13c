import type { Auth } from '../../lib/oauth/index.ts';
import type { Variables } from '../../local/credentials.ts';
import { readVariables } from '../env-file.ts';
import { typedIn } from '../typed-in.ts';
import type { Stage } from './stage.ts';

/** The environment and the `.env` files that `drawbridge dev` would read. */
export const variablesOf = ({ folder }: Stage): Variables =>
  readVariables([...(folder ? [folder] : []), typedIn(), process.cwd()]);

/** The server's auth.ts, or else why it is not at hand. No command is stopped by that. */
export async function authOf(
  stage: Stage,
): Promise<{ auth: Auth; absence?: undefined } | { auth?: undefined; absence: string }> {
  if (!stage.folder) return { absence: '--server does not name the folder with auth.ts' };
  try {
    const { loadAuth } = await import('./load-auth.ts');
    return { auth: await loadAuth(stage.folder, variablesOf(stage)) };
  } catch (error) {
    return { absence: `auth.ts could not be loaded (${(error as Error).message})` };
  }
}
