import { mimeTypeFromFilePath } from "openclaw/plugin-sdk/media-mime";
import { saveMediaStream } from "openclaw/plugin-sdk/media-store";
import type { Attachment } from "../../client/payloads/attachments.ts";
import { plainFileName } from "../../client/transport/upload-body.ts";
import { clip } from "../../util/text.ts";
import type { Bot } from "../bot.ts";
import { withDownload } from "./guarded-fetch.ts";

const DOWNLOAD_MS = 30_000;
const MEGABYTE = 1024 * 1024;
const MEDIA_KINDS = [
  ["image", /^image\/(?!svg)/],
  ["voice", /^audio\//],
  ["video", /^video\//],
] as const;

export interface StoredFile {
  /** By the file's content and name, since its sender's word can be wrong. */
  kind: Attachment["kind"];
  name: string;
  path: string;
  contentType: string | undefined;
  size: number;
}

export function nameOf({ name, kind }: Attachment): string {
  return name ? plainFileName(clip(name, 128)) : kind;
}

/** Streams an attachment into the host's media store. */
export function store(bot: Bot, attachment: Attachment, signal: AbortSignal | undefined): Promise<StoredFile> {
  const maxBytes = bot.settings.mediaMaxMb * MEGABYTE;
  return withDownload(bot, attachment.url, { maxBytes, timeoutMs: DOWNLOAD_MS, signal }, async (download) => {
    const name = attachment.name ? nameOf(attachment) : download.name;
    const { path, contentType, size } = await saveMediaStream(
      download.body,
      download.contentType,
      "inbound",
      maxBytes,
      name,
    );
    // The host goes by either, and would parse a document inside the gateway if one of them called it one.
    const types = [contentType ?? "", mimeTypeFromFilePath(path) ?? contentType ?? ""];
    const [kind = "file"] = MEDIA_KINDS.find(([, pattern]) => types.every((type) => pattern.test(type))) ?? [];
    // Phones record voice in a video's container.
    return { kind: kind === "video" && attachment.kind === "voice" ? "voice" : kind, name, path, contentType, size };
  });
}
