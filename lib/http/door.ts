/** CloudFront adds this header, with a secret value, to what it forwards. */
export const DOOR_HEADER = 'x-drawbridge-door';

/**
 * A REST API renames `WWW-Authenticate`, and CloudFront runs no function on a 4xx. So behind our distribution a
 * challenge leaves as a 200 with these two headers, and the viewer-response function restores it.
 */
export const MARKED_STATUS_HEADER = 'x-drawbridge-status';
export const MARKED_CHALLENGE_HEADER = 'x-drawbridge-challenge';
