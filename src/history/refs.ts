import { createHash } from "node:crypto";

/** Wider than a real ref, so that one which a model has miscopied is still known as a citation, and dropped. */
export const LOOKS_LIKE_REF: RegExp = /c\d[a-z\d]{3,5}/;

/**
 * A conversation's short name for citations, such as `c4k9xq`. It is the same in every process, so a ref in an old
 * transcript still holds. No word begins with a letter and a digit, so `[issue#42]` is never taken for a citation.
 */
export function refOf(target: string): string {
  const hash = createHash("sha256").update(target).digest();
  return `c${hash.readUInt16BE(0) % 10}${(hash.readUInt32BE(2) % 36 ** 4).toString(36).padStart(4, "0")}`;
}
