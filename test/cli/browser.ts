import { appendFileSync } from 'node:fs';
import { userAgent, walk } from '../support/user-agent.ts';

// Stands in for a browser, as BROWSER: it notes the link in `log`, and signs in as `user`, or denies.
const [log, user, link] = process.argv.slice(2);
appendFileSync(log, `${link}\n`);
const agent = userAgent();
const back = new URL(link).searchParams.get('redirect_uri');
const consent = await agent.get(link);
const start = user === 'deny' ? await agent.press(consent, /^Deny/) : consent;
await agent.get(await walk(agent, start, user, (to) => to.startsWith(back)));
