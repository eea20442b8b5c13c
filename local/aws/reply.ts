export interface AwsReply {
  status: number;
  headers: Record<string, string | number>;
  body: string;
}

export function awsReply(body?: object, status = 200): AwsReply {
  return { status, headers: { 'content-type': 'application/x-amz-json-1.1' }, body: body ? JSON.stringify(body) : '' };
}

/** `type` becomes the name of the error that the SDK throws. */
export function awsError(status: number, type: string, message: string): AwsReply {
  const reply = awsReply({ __type: type, message }, status);
  return { ...reply, headers: { ...reply.headers, 'x-amzn-errortype': type } };
}
