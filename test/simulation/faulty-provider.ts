import type { Instance } from './fleet.ts';
import type { Rotation } from './rotations.ts';
import type { World } from './world.ts';

/** An instance's `fetch`: the way to the provider and back, with whatever goes wrong on it. */
export function providerFetch(world: World, instance: Instance): typeof fetch {
  const { provider, rotations, weather } = world;
  const { random, sleep, now, note, count } = world.time;
  const holders = world.refreshTokenHolders;

  async function exchange(url: URL, { signal, ...init }: RequestInit): Promise<Response> {
    const askedAt = now();
    const fault = weather.faultFor('provider');
    const token = new URLSearchParams(init.body as string).get('refresh_token');
    const what = `${instance.name} provider ${token ? `refresh for ${holders.get(token)}` : url.pathname}`;
    if (fault) note(`${what}: ${fault}`);
    const latency = () => random.between(5, fault === 'slow' ? 7000 : 150);
    if (fault === 'killed before') await instance.kill();
    if (fault === 'timeout') await new Promise(() => {});
    await sleep(latency());
    if (fault === 'down') return new Response('Down', { status: 503 });
    if (fault === 'throttled') return new Response('Slow down', { status: 429, headers: { 'retry-after': '2' } });

    const response = await provider.handle(new Request(url, init));
    const text = await response.text();
    note(`${what} -> ${response.status}`);
    if (token && response.status === 400) rotations.shown(token, instance);
    let rotation: Rotation | undefined;
    if (url.pathname === '/token' && response.ok) {
      const user = holders.get(token) ?? instance.user;
      holders.set(JSON.parse(text).refresh_token, user);
      rotation = token ? { user, instance, askedAt, isReplyLost: fault === 'lost reply' } : undefined;
    }
    if (rotation) {
      rotations.spend(token, rotation);
      count('requests: rotations at the provider');
      weather.worstMoment();
    }
    if (fault === 'killed after') await instance.kill();
    await sleep(latency());
    if (fault === 'lost reply') throw new TypeError('fetch failed');
    if (rotation) rotation.answeredAt = now();
    return new Response(text, response);
  }

  return async (url, init) => {
    await instance.alive();
    const aborted = new Promise<never>((_, reject) => {
      init.signal.addEventListener('abort', () => reject(init.signal.reason));
    });
    return Promise.race([exchange(new URL(url as string), init), aborted]).finally(instance.alive);
  };
}
