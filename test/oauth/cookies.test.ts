import { expect, it } from 'vitest';
import { hosted } from '../bridge/hosted.ts';
import { authorizationRequest, register } from '../support/sign-in.ts';
import { userAgent, walk } from '../support/user-agent.ts';

// A browser lets a sibling host set each of these, because none has a name that begins with `__Host-`.
it.each(['other=1,', 'other=1, ', '\u00a0'])('a cookie hidden behind %j does not pass for ours', async (disguise) => {
  const world = hosted();
  const agent = userAgent(world);
  const consent = await agent.get(authorizationRequest(world, (await register(world)).client_id).url);
  const callback = await walk(agent, consent, 'alice', (url) => url.includes('/oauth/acme/callback?'));
  const ours = [...agent.jarFor(world.origin)][0].join('=');

  expect((await userAgent(world).get(callback, { cookie: disguise + ours })).status).toBe(403);
  expect((await userAgent(world).get(callback, { cookie: `a=1,2;${ours}; b="x y"` })).location).toContain('code=');
});
