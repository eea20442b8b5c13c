/** A string in JQL or CQL. */
export const quoted = (text: string): string => `"${text.replace(/[\\"]/g, '\\$&').replace(/\s+/g, ' ')}"`;

/** The operand of `~`, which has operators of its own inside the string. They are not indexed, so nothing is lost. */
export const words = (text: string): string =>
  quoted(
    text
      .replace(/[-+&|!(){}[\]^~*?\\:/"]/g, ' ')
      .trim()
      .toLowerCase(),
  );
