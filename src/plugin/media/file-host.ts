import { rm } from "node:fs/promises";
import type { OpenClawConfig } from "openclaw/plugin-sdk/channel-core";
import { saveMediaBuffer } from "openclaw/plugin-sdk/media-store";
import type { DownloadedFile, FileHost, ModelImage } from "../../recall/internal.ts";
import { getRuntime, tryGetRuntime } from "../runtime.ts";
import { fetchPublic } from "./guarded-fetch.ts";

/** Models scale a larger image down themselves, so more pixels only cost time. */
const MAX_SIDE = 1568;
const MAX_UNCHANGED_BYTES = 1024 * 1024;
const KEPT_FORMATS = /^image\/(?:png|jpeg|webp)$/;

async function fitImage({ data, mediaType = "" }: DownloadedFile): Promise<ModelImage> {
  const { media } = getRuntime();
  const { width = Infinity, height = Infinity } = (await media.getImageMetadata(data)) ?? {};
  const isSmall = data.length <= MAX_UNCHANGED_BYTES && Math.max(width, height) <= MAX_SIDE;
  if (isSmall && KEPT_FORMATS.test(mediaType)) return { data: data.toString("base64"), mimeType: mediaType };
  const resized = await media.resizeToJpeg({ buffer: data, maxSide: MAX_SIDE, quality: 85, withoutEnlargement: true });
  return { data: resized.toString("base64"), mimeType: "image/jpeg" };
}

/** The host's speech provider takes only a path. */
async function transcribe(cfg: OpenClawConfig, { name, data, mediaType }: DownloadedFile): Promise<string | undefined> {
  const speech = tryGetRuntime()?.mediaUnderstanding;
  if (!speech) return undefined;
  const { path, contentType } = await saveMediaBuffer(data, mediaType, "inbound", data.length, name);
  try {
    return (await speech.transcribeAudioFile({ filePath: path, mime: contentType, cfg })).text?.trim();
  } finally {
    // It may come from another conversation, so no copy stays where a turn with file tools could find it.
    await rm(path, { force: true });
  }
}

export function fileHostFor(cfg: OpenClawConfig): FileHost {
  return {
    fetchPublic,
    fitImage,
    transcribe: (file) => transcribe(cfg, file),
    noImages: {
      zh: "要查看这张图片，请用相同的 target 和 seq 调用 dmwork_read。",
      en: "To see this image, call dmwork_read with the same target and seq.",
    },
  };
}
