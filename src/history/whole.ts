import type { Call } from "../access/call.ts";
import { invalid, Refusal } from "../access/result.ts";
import { allAttachmentsOf, type Attachment, mediaUrlOf } from "../client/payloads/attachments.ts";
import type { Message } from "../client/message.ts";
import { labelOf, MAX_FILE_NAME_LENGTH } from "../client/payloads/payload-text.ts";
import { toTheMinute } from "../util/dates/zone.ts";
import { clipName } from "../util/text.ts";
import { fitting, partOf, sizeOf } from "../util/result-size.ts";
import type { QuotedMessage } from "./quote.ts";
import type { Sources } from "./sources.ts";

const MAX_ATTACHMENTS = 10;

/** What a read by `seq` adds to its result. */
export interface WholeFields {
  /** The length of the message's whole text, in the units of `offset`. */
  length?: number;
  /** With `hasMore`: pass it as `offset` for the rest of the text. */
  nextOffset?: number;
  /** The message's first ten files, with their full addresses. */
  attachments?: Attachment[];
}

/** A whole message's text, after which its files' text is counted, and the files that can be opened. */
export function contentsOf(
  { mediaBase, zone }: Pick<Sources, "mediaBase" | "zone">,
  { payload }: Message,
): { text: string; files: Attachment[]; fileCount: number } {
  const text = labelOf(payload, (seconds) => toTheMinute(zone.format(seconds)));
  const files = allAttachmentsOf(payload).flatMap(({ kind, url: written, name }) => {
    const url = mediaUrlOf(written, mediaBase);
    return url === undefined ? [] : [{ kind, url, ...(name && { name: clipName(name, MAX_FILE_NAME_LENGTH) }) }];
  });
  return { text, files: files.slice(0, MAX_ATTACHMENTS), fileCount: files.length };
}

/** Puts all of a message's text from `offset` on into its quotation, or as much of it as fits. */
export function wholeMessage(
  sources: Sources,
  call: Call,
  { message, quoted, offset }: { message: Message; quoted: QuotedMessage; offset: number },
): WholeFields & { messages: QuotedMessage[]; hasMore: boolean } {
  const { text, files, fileCount } = contentsOf(sources, message);
  const attachments = fitting(files, call.maxResultSize / 2);
  if (attachments.length < fileCount) {
    call.addNote({
      zh: `这条消息有 ${fileCount} 个附件，只列出了前 ${attachments.length} 个。`,
      en: `That message has ${fileCount} attachments, of which only the first ${attachments.length} are given.`,
    });
  }
  // Where files are opened, their text follows the message's own, so an offset past that is no mistake.
  if (offset > 0 && offset >= text.length && files.length === 0) throw pastTheEnd(text.length);
  // The files may be downloaded next, and no download may go unrecorded.
  call.alwaysAudit ||= files.length > 0;

  const { truncated: _, ...rest } = { ...quoted, content: "" };
  const { part, nextOffset } = partOf(text, offset, call.maxResultSize - sizeOf([rest, attachments]));
  return {
    messages: [{ ...rest, content: part, ...(nextOffset !== undefined && { truncated: true }) }],
    hasMore: nextOffset !== undefined,
    length: text.length,
    ...(nextOffset !== undefined && { nextOffset }),
    ...(attachments.length > 0 && { attachments }),
  };
}

export function pastTheEnd(length: number): Refusal {
  return invalid(
    `offset 超出了全文长度 ${length}。请使用上一次结果中的 nextOffset，或省略`,
    `offset is past the end of the text, whose length is ${length}. Use the last result's nextOffset, or leave it out.`,
  );
}
