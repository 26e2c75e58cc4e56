import { buffer as readAll } from "node:stream/consumers";
import type { Phrase } from "../access/phrases.ts";
import type { DmworkClient } from "../client/client.ts";
import { hasErrorCode } from "../client/errors.ts";
import type { Attachment } from "../client/payloads/attachments.ts";
import { plainFileName } from "../client/transport/upload-body.ts";
import { clip } from "../util/text.ts";
import { type Downloader, type DownloadLimits, withDownload } from "./download.ts";

// What is the same for an attachment that is read from history and one that comes with a turn.

const DOWNLOAD_MS = 30_000;
const TRANSCRIBE_MS = 20_000;

export function attachmentLimits(mediaMaxMb: number, signal: AbortSignal | undefined): DownloadLimits {
  return { maxBytes: mediaMaxMb * 1024 * 1024, timeoutMs: DOWNLOAD_MS, signal };
}

export function attachmentName({ name, kind }: Attachment): string {
  return name ? plainFileName(clip(name, 128)) : kind;
}

export interface DownloadedFile {
  name: string;
  data: Buffer;
  /** What its first bytes show, or else what the download said. */
  mediaType: string | undefined;
}

export function downloadAttachment(
  downloader: Downloader,
  attachment: Attachment,
  limits: DownloadLimits,
): Promise<DownloadedFile> {
  return withDownload(downloader, attachment.url, limits, async ({ name, body, contentType }) => ({
    name: attachment.name ? attachmentName(attachment) : name,
    data: await readAll(body),
    mediaType: contentType,
  }));
}

/** The reason for a model, without the error's details, which may hold addresses. */
export function whyNotDownloaded(error: unknown, mediaMaxMb: number): Phrase {
  if (hasErrorCode(error, "file_too_large"))
    return { zh: `文件超过 ${mediaMaxMb} MB`, en: `it is over ${mediaMaxMb} MB` };
  if (hasErrorCode(error, "timeout")) return { zh: "下载超时", en: "it took too long" };
  if (hasErrorCode(error, "private_address")) {
    return {
      zh: "它的地址可能在内网，且不是服务器存储中的文件；管理员可以通过 mediaOrigins 放行",
      en: "its address may be private and is no file in the server's storage, which the operator can allow with mediaOrigins",
    };
  }
  return { zh: "暂时无法获取", en: "it could not be fetched" };
}

/** Gives nothing if the server has no speech service, or it fails. */
export async function transcribeOnServer(
  { client, onError }: { client: DmworkClient; onError: (error: unknown) => void },
  recording: { name: string; data: Buffer },
  signal: AbortSignal | undefined,
): Promise<string | undefined> {
  try {
    const { text } = await client.voice.transcribe(recording, { signal, timeoutMs: TRANSCRIBE_MS });
    return text.trim() || undefined;
  } catch (error) {
    if (!hasErrorCode(error, "unsupported", "upstream_failed")) onError(error);
    return undefined;
  }
}
