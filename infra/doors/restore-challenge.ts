import { MARKED_CHALLENGE_HEADER, MARKED_STATUS_HEADER } from '../../lib/http/door.ts';

/** The viewer-response function, in the JavaScript that CloudFront runs. It turns a marked 200 back into its challenge. */
export const RESTORE_CHALLENGE = `function handler(event) {
  var response = event.response;
  var headers = response.headers;
  var status = headers['${MARKED_STATUS_HEADER}'];
  if (!status) return response;
  var challenge = headers['${MARKED_CHALLENGE_HEADER}'];
  response.statusCode = Number(status.value);
  response.statusDescription = response.statusCode === 403 ? 'Forbidden' : 'Unauthorized';
  if (challenge) headers['www-authenticate'] = { value: challenge.value };
  delete headers['${MARKED_STATUS_HEADER}'];
  delete headers['${MARKED_CHALLENGE_HEADER}'];
  return response;
}`;
