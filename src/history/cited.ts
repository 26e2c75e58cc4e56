import pLimit from "p-limit";
import type { AuditedCalls } from "../access/audited-call.ts";
import type { Asker, Call, MessagePlace, TurnCallOptions } from "../access/call.ts";
import { isRestricted } from "../access/visibility.ts";
import type { Message } from "../client/message.ts";
import { mediaUrlOf } from "../client/payloads/attachments.ts";
import { labelOf } from "../client/payloads/payload-text.ts";
import { type FilePayload, type ImagePayload, PayloadType, type TextPayload } from "../client/payloads/payload.ts";
import { type Channel, groupOf, readTarget } from "../client/target.ts";
import { attachmentName } from "../files/attachments.ts";
import { isStoredFile, type StorageSettings } from "../files/own-storage.ts";
import { groupedBy } from "../util/lists.ts";
import { isInDoubt, messagesAt } from "./messages-at.ts";
import { fileNameOf, type QuotedMessage } from "./quote.ts";
import type { Sources } from "./sources.ts";
import { contentsOf } from "./whole.ts";

const CONCURRENCY = 8;

/** A cited message as history has it now. */
export interface Source
  extends MessagePlace, Pick<QuotedMessage, "from" | "from_uid" | "message_id" | "timestamp" | "time"> {
  /** The group's name, with the thread's after a slash; or the name of the person in a DM. */
  conversation: string;
  /** The names of the documents that it carries. */
  fileNames: string[];
  /** What a forward of it shows. There is none for an answer in a group, or of a notice or a message that expires. */
  copy?: TextPayload | ImagePayload | FilePayload;
}

export interface CheckedSources {
  /** Those that may be shown where the asker is. */
  sources: Source[];
  /** Those that the server could not be asked about, or could not vouch for. */
  unchecked: MessagePlace[];
  /** Names any arguments that are unknown and were ignored. */
  note?: string;
}

interface Citing {
  sources: Sources;
  calls: AuditedCalls;
  settings: StorageSettings;
}

/**
 * A copy is built anew, without the quote, the mentions and the hidden parts that the original may carry. An app loads an
 * image's address by itself, and a model's choice among many could spell out a text, so only the server's own is kept.
 */
async function copyOf({ sources, settings }: Citing, message: Message, signal: AbortSignal): Promise<Source["copy"]> {
  const { payload } = message;
  const asText = { type: PayloadType.TEXT, content: labelOf(payload) };
  if (payload.type !== PayloadType.IMAGE && payload.type !== PayloadType.FILE) return asText;
  // To a browser, `//host/a.png` is no path in the storage.
  const url = /^\w/.test(payload.url) ? mediaUrlOf(payload.url, sources.mediaBase) : undefined;
  const storage = { client: sources.client, settings };
  if (url === undefined || !(await isStoredFile(storage, url, signal).catch(sources.onError))) return asText;
  // The address stays as it was written, since an app resolves a relative one in its own way.
  const file = { url: payload.url, name: fileNameOf(message), size: payload.size, caption: payload.caption };
  return payload.type === PayloadType.FILE
    ? { type: payload.type, ...file }
    : { type: payload.type, ...file, width: payload.width, height: payload.height };
}

async function sourcesIn(citing: Citing, call: Call, channel: Channel, seqs: number[]): Promise<CheckedSources> {
  const { conversation, messages, check, names } = await messagesAt(citing.sources, call, channel, seqs);
  const isInGroup = groupOf(call.origin) !== undefined;
  // Even the line of a message for some members only would tell the rest of a group that it exists.
  const citable = (message: Message): Message | undefined => {
    const current = check.confirmed(message);
    return current && isInGroup && isRestricted(current) ? undefined : current;
  };
  const copies = await pLimit(CONCURRENCY).map(messages.map(citable), (it) =>
    it && !isInGroup && !it.expire && it.from_uid !== "" ? copyOf(citing, it, call.signal) : undefined,
  );
  // Each is judged again, since a revocation may have been heard meanwhile.
  const sources = messages.map(citable).flatMap((message, at): Source[] => {
    if (!message) return [];
    const { target, message_seq: seq, message_id, from_uid, timestamp } = message;
    const documents = contentsOf(citing.sources, message).files.filter(({ kind }) => kind === "file");
    const who = { from: names.get(from_uid) ?? "", from_uid };
    const when = { timestamp: timestamp * 1000, time: citing.sources.zone.format(timestamp) };
    const what = { fileNames: documents.map(attachmentName), ...(copies[at] && { copy: copies[at] }) };
    return [{ target, conversation, seq, message_id, ...who, ...when, ...what }];
  });
  call.count = sources.length;
  const unchecked = messages.filter((it) => isInDoubt(check, it) && !(isInGroup && isRestricted(it)));
  return { sources, unchecked: unchecked.map(({ target, message_seq: seq }) => ({ target, seq })) };
}

/** Each conversation is a call of its own, so that each is audited and one that is refused costs only its own messages. */
export async function checkSources(
  citing: Citing,
  { messages, ...asker }: Asker & { messages: readonly MessagePlace[] },
  options: TurnCallOptions,
): Promise<CheckedSources> {
  const checkIn = async ([target, own]: [string, MessagePlace[]]): Promise<CheckedSources> => {
    const channel = readTarget(target);
    const seqs = own.map(({ seq }) => seq);
    const result =
      channel && (await citing.calls.run("cite", asker, options, (call) => sourcesIn(citing, call, channel, seqs)));
    return result?.ok ? result.data : { sources: [], unchecked: result?.code === "unavailable" ? own : [] };
  };
  const byTarget = groupedBy(messages, ({ target }) => target);
  const parts = await pLimit(CONCURRENCY).map(byTarget, checkIn);
  return { sources: parts.flatMap((it) => it.sources), unchecked: parts.flatMap((it) => it.unchecked) };
}
