import { mimeTypeFromFilePath } from "openclaw/plugin-sdk/media-mime";
import { saveMediaStream } from "openclaw/plugin-sdk/media-store";
import type { Attachment } from "../../client/payloads/attachments.ts";
import { attachmentLimits, attachmentName, kindOfMediaType, withDownload } from "../../recall/internal.ts";
import type { Bot } from "../bot.ts";
import { downloaderOf } from "./guarded-fetch.ts";

export interface StoredFile {
  /** By the file's content and name, since its sender's word can be wrong. */
  kind: Attachment["kind"];
  name: string;
  path: string;
  contentType: string | undefined;
  size: number;
}

/** Streams an attachment into the host's media store. */
export function store(bot: Bot, attachment: Attachment, signal: AbortSignal | undefined): Promise<StoredFile> {
  const limits = attachmentLimits(bot.settings.mediaMaxMb, signal);
  return withDownload(downloaderOf(bot), attachment.url, limits, async (download) => {
    const name = attachment.name ? attachmentName(attachment) : download.name;
    const { path, contentType, size } = await saveMediaStream(
      download.body,
      download.contentType,
      "inbound",
      limits.maxBytes,
      name,
    );
    // The host goes by either, and would parse a document inside the gateway if one of them called it one.
    const byContent = kindOfMediaType(contentType ?? "");
    const kind = byContent === kindOfMediaType(mimeTypeFromFilePath(path) ?? contentType ?? "") ? byContent : "file";
    // Phones record voice in a video's container.
    return { kind: kind === "video" && attachment.kind === "voice" ? "voice" : kind, name, path, contentType, size };
  });
}
