import type { SweepPolicy } from '../upstream/sweep-connection.ts';
import type { Auth } from './config/auth.ts';

/** A client in use comes back once per access token, so two lifetimes of silence mean that it is idle. */
export const sweepPolicy = ({ lifetimes }: Auth): SweepPolicy => ({
  activeWithin: 2 * lifetimes.accessToken,
  forgetAfter: lifetimes.forgetAfter,
});
