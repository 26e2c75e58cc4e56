/** A contract cannot be checked on this server, for a reason that is no fault of the server. */
export class Skip extends Error {}

export function skip(reason: string): never {
  throw new Skip(reason);
}
