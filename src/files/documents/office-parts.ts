import { posix } from "node:path";
import { Unreadable } from "./outcome.ts";
import { attribute, tagsNamed } from "./xml.ts";
import type { Zip } from "./zip.ts";

/** A link from one part of an Office file to another. */
export interface Link {
  id: string | undefined;
  /** Such as `slide` or `styles`. */
  kind: string;
  path: string;
  /** As it is written, which for a link out of the file is its address. */
  target: string;
}

/** The links of a part. Those of the file as a whole have the path `""`. */
export function linksOf(zip: Zip, path: string): Link[] {
  const folder = posix.dirname(path);
  return tagsNamed(zip.read(posix.join(folder, "_rels", `${posix.basename(path)}.rels`)), "Relationship").map(
    (tag) => ({
      id: attribute(tag, "Id"),
      kind: posix.basename(attribute(tag, "Type") ?? ""),
      path: posix.resolve("/", folder, attribute(tag, "Target") ?? "").slice(1),
      target: attribute(tag, "Target") ?? "",
    }),
  );
}

/** A part that the file names but lacks makes it damaged, so that missing text never passes for none. */
export function requiredPart(zip: Zip, path: string | undefined): string {
  const xml = path === undefined ? undefined : zip.read(path);
  if (xml === undefined) throw new Unreadable("damaged");
  return xml;
}
