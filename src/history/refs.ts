import { createHash } from "node:crypto";

/** No word, hexadecimal hash or number of a room or a contract has this form, so `[issue#42]` is never taken for a citation. */
export const REF_FORM: RegExp = /c\d[g-z][a-z\d]{3}/;

/** A conversation's short name for citations, such as `c4k9xq`. It never changes, so a ref in an old transcript still holds. */
export function refOf(target: string): string {
  const hash = createHash("sha256").update(target).digest();
  const letter = (16 + (hash.readUInt16BE(2) % 20)).toString(36);
  return `c${hash.readUInt16BE(0) % 10}${letter}${(hash.readUInt32BE(4) % 36 ** 3).toString(36).padStart(3, "0")}`;
}
