import { buffer as readAll } from "node:stream/consumers";
import { extensionForMime, mimeTypeFromFilePath } from "openclaw/plugin-sdk/media-mime";
import { attach, MAX_IMAGE_BYTES } from "../../chat/attaching.ts";
import { MAX_FILE_NAME_LENGTH } from "../../client/payloads/payload-text.ts";
import type { OutgoingPayload } from "../../client/payloads/payload.ts";
import type { FileInput } from "../../client/transport/upload-body.ts";
import { withDownload, type WrittenFile, writtenFile } from "../../recall/internal.ts";
import type { Phrase } from "../../recall/options.ts";
import { clipName, withoutDirectionControls } from "../../util/text.ts";
import type { Bot } from "../bot.ts";
import { tryGetRuntime } from "../runtime.ts";
import { downloaderOf } from "./guarded-fetch.ts";
import { loadLocalFile, type LocalAccess } from "./local-file.ts";

/** The server's cap. */
const MAX_BYTES = 100 * 1024 * 1024;
const TRANSFER_MS = 300_000;
const SHOWN_AS_IMAGE = /^image\/(png|jpeg|gif|webp|bmp)$/;

const NO_LOCAL_FILES: Phrase = {
  zh: "此对话中不允许发送本机文件",
  en: "local files may not be sent from this conversation",
};

export interface Attachment {
  /** An `http(s)` or `data:` URL, or a local path or `file:` URL. */
  source: string;
  name?: string | undefined;
}

/** A file that a model has written. It throws a `Refusal` if the text cannot become what the name promises. */
export function textFile(text: string, name: string | undefined, signal: AbortSignal): Promise<WrittenFile> {
  const lastPart = name?.split(/[/\\]/).at(-1) ?? "";
  const plainName = withoutDirectionControls(lastPart)
    .replace(/\p{Cc}/gu, " ")
    .trim()
    .slice(-MAX_FILE_NAME_LENGTH);
  return writtenFile(text, plainName || "file.txt", signal);
}

export function isLocalSource(source: string): boolean {
  return !/^(https?:\/\/|data:)/i.test(source.trim());
}

/** A name for a chat or a model: without a local folder, a signature or a page of base64. */
export function describeSource(attachment: Attachment | WrittenFile): string {
  if ("bytes" in attachment) return clipName(attachment.name, 200);
  const { source, name } = attachment;
  if (/^data:/i.test(source)) return clipName(name ?? "data: URL", 200);
  return clipName(
    isLocalSource(source) ? (name ?? source.split(/[/\\]/).at(-1) ?? "") : source.replace(/[?#].*/s, ""),
    200,
  );
}

function withExtension(name: string, contentType: string | undefined): string {
  return /\.\w{1,10}$/.test(name) ? name : name + (extensionForMime(contentType) ?? "");
}

async function upload({ client }: Bot, file: FileInput, signal: AbortSignal | undefined): Promise<OutgoingPayload> {
  const { data } = file;
  const mayBeImage = Buffer.isBuffer(data) && data.length <= MAX_IMAGE_BYTES && isImageName(file.name);
  const dimensions = mayBeImage
    ? await tryGetRuntime()
        ?.media.getImageMetadata(data)
        .catch(() => null)
    : null;
  const picture = mayBeImage ? { ...dimensions } : undefined;
  return attach(client, file, picture, { signal, maxBytes: MAX_BYTES, timeoutMs: TRANSFER_MS });
}

function isImageName(name: string): boolean {
  return SHOWN_AS_IMAGE.test(mimeTypeFromFilePath(name.replace(/^.*(?=\.)/s, "file")) ?? "");
}

async function readDataUrl({ source, name = "file" }: Attachment): Promise<FileInput> {
  if (source.length > (MAX_BYTES * 4) / 3 + 1000) throw new Error("the file is over 100 MB");
  // `fetch` decodes a data: URL by itself, with no request.
  const response = await fetch(source).catch(() => {
    throw new Error("the data: URL is malformed");
  });
  const contentType = response.headers.get("content-type")?.split(";")[0];
  return { name: withExtension(name, contentType), data: Buffer.from(await response.arrayBuffer()) };
}

/** Puts one attachment in the server's storage, and gives the payload that shows it. */
export async function uploadAttachment(
  bot: Bot,
  attachment: Attachment | WrittenFile,
  localAccess: LocalAccess | undefined,
  signal: AbortSignal | undefined,
): Promise<OutgoingPayload> {
  if ("bytes" in attachment) {
    const { name, bytes, mediaType = "" } = attachment;
    return upload(
      bot,
      { name: withExtension(name, "text/plain"), data: new Blob([bytes], { type: mediaType }) },
      signal,
    );
  }
  const source = attachment.source.trim();
  if (/^data:/i.test(source)) return upload(bot, await readDataUrl({ ...attachment, source }), signal);
  if (isLocalSource(source)) {
    if (!localAccess) throw new Error(bot.say(NO_LOCAL_FILES));
    const { buffer, fileName = "file", contentType } = await loadLocalFile(source, localAccess, MAX_BYTES);
    return upload(bot, { name: withExtension(attachment.name ?? fileName, contentType), data: buffer }, signal);
  }
  return withDownload(
    downloaderOf(bot),
    source,
    { maxBytes: MAX_BYTES, timeoutMs: TRANSFER_MS, signal },
    async ({ body, size, ...download }) => {
      const name = withExtension(attachment.name ?? download.name, download.contentType);
      // An upload must state its size first.
      const isStreamed = size !== undefined && (size > MAX_IMAGE_BYTES || !isImageName(name));
      return upload(bot, isStreamed ? { name, data: body, size } : { name, data: await readAll(body) }, signal);
    },
  );
}
