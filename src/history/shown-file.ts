import type { Reader } from "../access/check.ts";
import { allAttachmentsOf, type Attachment, mediaUrlOf } from "../client/payloads/attachments.ts";
import { MAX_PAGE_SIZE } from "../client/routes/history.ts";
import type { Message } from "../client/message.ts";
import type { Channel } from "../client/target.ts";
import { LastCheck } from "./last-check.ts";
import type { Sources } from "./sources.ts";

const CHECK_MS = 5000;

/** A message by its sequence or, without one, the newest messages of a conversation. */
export interface FilePlace {
  channel: Channel;
  seq?: number;
}

/** The attachment at this address, if the asker may now read a message there that carries it. A failure throws. */
export async function readableFile(
  sources: Sources,
  asker: Reader,
  { channel, seq }: FilePlace,
  url: string,
  signal: AbortSignal | undefined,
): Promise<Attachment | undefined> {
  const { client, access, mediaBase } = sources;
  const { decision, failure } = await access.check(asker, channel);
  if (failure !== undefined) throw failure;
  if (decision.verdict === "deny") return undefined;
  const window = seq === undefined ? { limit: MAX_PAGE_SIZE } : { after: seq - 1, limit: 1 };
  const [shows, { messages }] = await Promise.all([
    access.visibility.filterFor(channel, decision),
    client.historyPage(channel, { ...window, signal }),
  ]);
  const fileIn = (message: Message | undefined): Attachment | undefined =>
    message && allAttachmentsOf(message.payload).find((file) => mediaUrlOf(file.url, mediaBase) === url);
  const carrier = messages.findLast((message) => shows(message) && fileIn(message));
  if (!carrier) return undefined;
  const check = new LastCheck(sources, { channel, shows });
  await check.run([carrier], { signal: signal ?? sources.signal, timeoutMs: CHECK_MS });
  return fileIn(check.confirmed(carrier));
}
