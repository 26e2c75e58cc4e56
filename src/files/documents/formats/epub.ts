import { posix } from "node:path";
import { Flow } from "../flow/flow.ts";
import { type Extracted, Unreadable } from "../outcome.ts";
import { attribute, tagsNamed } from "../xml.ts";
import type { Zip } from "../zip.ts";
import { addHtml } from "./html.ts";

/** Reads a book's chapters in the order of its spine. */
export async function readEpub(zip: Zip): Promise<Extracted> {
  const [root] = tagsNamed(zip.read("META-INF/container.xml"), "rootfile");
  const path = (root && attribute(root, "full-path")) ?? "";
  const book = zip.read(path);
  if (book === undefined) throw new Unreadable("damaged");
  // Books that are free to read encrypt their fonts too.
  const locked = tagsNamed(zip.read("META-INF/encryption.xml"), "CipherReference");
  if (locked.some((tag) => /\.x?html?$/i.test(attribute(tag, "URI") ?? ""))) throw new Unreadable("encrypted");
  const files = new Map(tagsNamed(book, "item").map((item) => [attribute(item, "id"), attribute(item, "href")]));
  const flow = new Flow();
  for (const file of new Set(tagsNamed(book, "itemref").map((item) => files.get(attribute(item, "idref"))))) {
    if (flow.isFull) break;
    const chapter = zip.read(posix.join(posix.dirname(path), decodeURIComponent(file ?? "")));
    if (chapter === undefined) flow.findings.omit("part");
    else await addHtml(flow, chapter);
  }
  return flow.finish();
}
