import { field, list, text } from '../fields.ts';
import type { PresetOptions } from '../options.ts';
import { preset } from '../preset.ts';
import type { Provider } from '../provider.ts';
import { errorCode } from '../replies.ts';

/** These come with 401 too, but mean that the user did not grant that workspace. */
const OTHER_WORKSPACE = /^OAUTH_0(23|27|29|3\d|4[0-5])$/;

export function clickup(overrides: PresetOptions = {}): Provider {
  return preset(
    {
      id: 'clickup',
      name: 'ClickUp',
      authorizeUrl: 'https://app.clickup.com/api',
      tokenUrl: 'https://api.clickup.com/api/v2/oauth/token',
      clientAuth: 'post',
      pkce: false,
      keepAliveDays: false,
      deadGrantCodes: ['OAUTH_013', 'OAUTH_014', 'OAUTH_026'],
      apiBaseUrl: 'https://api.clickup.com/api/v2',
      isExpired: (reply) => reply.status === 401 && !OTHER_WORKSPACE.test(errorCode(reply) ?? ''),
      paging: { style: 'page', param: 'page', first: 0, last: 'last_page' },
      async identity({ api }) {
        const [me, workspaces] = await Promise.all([api.get('/user'), api.get('/team')]);
        return {
          subject: text(me, 'user.id'),
          email: text(me, 'user.email'),
          name: text(me, 'user.username'),
          username: text(me, 'user.username'),
          avatar: text(me, 'user.profilePicture'),
          // Not raw: each lists all its members.
          tenancies: list(workspaces, 'teams').map((team) => ({ id: text(team, 'id'), name: text(team, 'name') })),
          raw: field(me, 'user'),
        };
      },
      manageUrl: 'https://app.clickup.com/settings/apps',
    },
    overrides,
  );
}
