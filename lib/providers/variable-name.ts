/** An id as it is written in an environment variable's name: `acme-docs` gives `ACME_DOCS`. */
export const asVariableName = (id: string): string => id.toUpperCase().replace(/[^A-Z0-9]/g, '_');
