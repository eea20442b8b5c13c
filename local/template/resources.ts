/** A resource of a synthesized stack, with every reference in it resolved. */
export interface Resource<Properties = Record<string, unknown>> {
  logicalId: string;
  type: string;
  /** What `Ref` gives. */
  id: string;
  properties: Properties;
  metadata: Record<string, unknown>;
}

/** The resources of one type whose properties include `matching`. */
export function ofType<Properties>(resources: Resource[], type: string, matching: object = {}): Resource<Properties>[] {
  const wanted = Object.entries(matching);
  return resources.filter(
    (resource) => resource.type === type && wanted.every(([name, value]) => resource.properties[name] === value),
  ) as Resource<Properties>[];
}

export function theOne<Properties>(resources: Resource[], type: string, matching?: object): Resource<Properties> {
  const [found, ...others] = ofType<Properties>(resources, type, matching);
  if (!found || others.length > 0) throw new Error(`The local runner needs exactly one ${type} here.`);
  return found;
}
