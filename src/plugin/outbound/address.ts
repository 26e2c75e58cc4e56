import { ChannelType, isId, readSpelling, type Spelling, splitSpace, splitThread } from "../../client/target.ts";
import { tidy } from "../../util/text.ts";

/** Where to send, as it was written. A bare id or a name still has to be looked up. */
export interface Address {
  spelling: Spelling | undefined;
  /** What to look for if it is no id that the server knows. */
  name: string | undefined;
  /** Narrows that look-up. */
  kind: "user" | "group" | undefined;
  spaceId: string | undefined;
  /** People to mention, from `group:<id>@u1,u2`. */
  mentions: string[];
}

const MAX_LENGTH = 2000;
const NAMESPACE = /^(?:dmwork|octo)\s*:\s*/i;
const KIND = /^(?:(user\s*:|@)|(group\s*:|channel\s*:|#))\s*/i;

/** An allow-list entry as the uid that it means. Letter case is kept, as it is for the sender. */
export function normalizeSender(entry: string): string {
  return splitSpace(
    tidy(entry)
      .replace(NAMESPACE, "")
      .replace(/^user\s*:\s*/i, ""),
  ).uid;
}

export function readAddress(text: string): Address {
  const clean = text.length > MAX_LENGTH ? "" : tidy(text).replace(NAMESPACE, "");
  const [prefix = "", user, group] = KIND.exec(clean) ?? [];
  const kind = user ? "user" : group ? "group" : undefined;
  const rest = clean.slice(prefix.length);
  const address: Address = { spelling: undefined, name: rest || undefined, kind, spaceId: undefined, mentions: [] };

  // Jobs that were stored for a DM in a space name it `<space>:<sender>`.
  const [, space, sender = ""] = kind === "group" ? [] : (/^([0-9a-f]+):(.+)$/.exec(rest) ?? []);
  if (space !== undefined) {
    const uid = sender.startsWith(`s${space}_`) ? sender.slice(space.length + 2) : sender;
    return { ...address, spelling: readSpelling(`user:${uid}`), name: undefined, spaceId: space };
  }
  const [id = "", list] = kind === "group" ? rest.split(/@(.*)/s) : [rest];
  const mentions =
    list
      ?.split(/[\s,、]+/)
      .map((uid) => uid.replace(/^@/, ""))
      .filter(Boolean) ?? [];
  const spelling = mentions.every(isId) && !id.includes(":") ? readSpelling(kind ? `${kind}:${id}` : id) : undefined;
  return spelling ? { ...address, spelling, spaceId: splitSpace(id).space, mentions } : address;
}

/** The thread that a `threadId` names, by its name or by a short, full or prefixed id. One of another group is ignored. */
export function threadWithin(groupNo: string, threadId: unknown): string | undefined {
  const text =
    typeof threadId === "string" || typeof threadId === "number" ? tidy(String(threadId).slice(0, MAX_LENGTH)) : "";
  const spelling = readSpelling(text);
  if (!spelling) return text || undefined;
  if (spelling.type === ChannelType.DM) return undefined;
  const { groupNo: parent, shortId } = splitThread(spelling.id);
  const isThisGroup = parent.toLowerCase() === groupNo.toLowerCase();
  if (shortId !== undefined) return isThisGroup ? shortId : undefined;
  return isThisGroup ? undefined : spelling.id;
}
