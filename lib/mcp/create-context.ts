import type { Api } from '../providers/api.ts';
import { asking } from './asking/asking.ts';
import type { Notification } from './bus/notification.ts';
import { type Context, LOG_LEVELS, type Recipients } from './context.ts';
import type { Exchange } from './exchange.ts';
import type { Server } from './server.ts';

export interface OpenContext {
  ctx: Context;
  /** Silences the context, and resolves when all that it published has been sent. */
  close(): Promise<unknown>;
}

export function createContext(server: Server, exchange: Exchange, progressToken?: string | number): OpenContext {
  const { source, client, sessionId, signal, logLevel } = exchange;
  const publishing: Promise<void>[] = [];
  let api: Api | undefined;
  let progressed = Number.NEGATIVE_INFINITY;
  let isOpen = true;

  function publish(notification: Notification, to: Recipients = 'user'): Promise<void> {
    const sent = exchange.publish(notification, to);
    // The handler need not await it, so a failure is also reported here.
    publishing.push(sent.catch(exchange.report));
    return sent;
  }

  const ctx: Context = {
    get api() {
      api ??= source.api(signal);
      return api;
    },
    user: source.user,
    auth: source.auth,
    client,
    sessionId,
    custom: source.custom ?? {},
    signal,
    log(level, data, logger) {
      if (!isOpen || !logLevel || LOG_LEVELS.indexOf(level) < LOG_LEVELS.indexOf(logLevel)) return;
      exchange.send({ method: 'notifications/message', params: { level, data: data ?? null, logger } });
    },
    progress(progress, total, message) {
      if (!isOpen || progressToken === undefined || !(progress > progressed)) return;
      progressed = progress;
      exchange.send({ method: 'notifications/progress', params: { progressToken, progress, total, message } });
    },
    notify: {
      resourceUpdated: (uri, options) =>
        publish({ method: 'notifications/resources/updated', params: { uri } }, options?.to),
      toolsChanged: (options) => publish({ method: 'notifications/tools/list_changed' }, options?.to),
      promptsChanged: (options) => publish({ method: 'notifications/prompts/list_changed' }, options?.to),
      resourcesChanged: (options) => publish({ method: 'notifications/resources/list_changed' }, options?.to),
    },
    ...asking(exchange.answers, client, server.converters),
  };

  return {
    ctx,
    async close() {
      isOpen = false;
      while (publishing.length > 0) await Promise.all(publishing.splice(0));
    },
  };
}
