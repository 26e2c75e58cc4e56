import type { ModelImage } from "../access/call.ts";
import type { Phrase } from "../access/phrases.ts";
import { Refusal } from "../access/result.ts";
import type { Locale } from "../access/rules.ts";
import type { Attachment } from "../client/payloads/attachments.ts";
import type { Environment } from "../directory/environment.ts";
import {
  attachmentLimits,
  attachmentName,
  downloadAttachment,
  type DownloadedFile,
  transcribeOnServer,
  whyNotDownloaded,
} from "./attachments.ts";
import { describeDocument, type FileText } from "./describe-document.ts";
import type { PublicFetch } from "./download.ts";
import { kindOfFile, mediaTypeOf } from "./file-kind.ts";
import type { StorageSettings } from "./own-storage.ts";
import { publicFetch } from "./public-fetch.ts";

/** In base64 this is 5 MB, the smallest limit among the common model services. */
const MAX_IMAGE_BYTES = 3_750_000;
const TAKEN_BY_MODELS = /^image\/(?:png|jpeg|gif|webp)$/;

const NOTES = {
  image: { zh: "图片附在本结果之后。", en: "The image follows this result." },
  noImages: { zh: "这是一张图片，这里无法显示。", en: "This is an image, which cannot be shown here." },
  badImage: {
    zh: "这张图片已损坏、太大或格式不支持，无法显示。",
    en: "This image is damaged, too large or in an unknown format, and cannot be shown.",
  },
  video: { zh: "无法观看视频。", en: "A video cannot be watched." },
  noSpeech: {
    zh: "无法转写这段语音：没有得到任何文字，可能没有配置语音识别。",
    en: "This recording could not be transcribed: no text came back. There may be no speech service.",
  },
} as const satisfies Record<string, Phrase>;

/** The parts of opening a file that a host such as OpenClaw does in its own way. */
export interface FileHost {
  fetchPublic: PublicFetch;
  /** Gives the image in a format and a size that a model takes, or nothing if it cannot. */
  fitImage: (file: DownloadedFile) => Promise<ModelImage | undefined>;
  /** Tried before the server's speech service. */
  transcribe?: (file: DownloadedFile) => Promise<string | undefined>;
  /** What a call that takes no images is told of one. */
  noImages: Phrase;
}

/** With no library for images, one is passed on as it is or not at all. */
const LIBRARY: FileHost = {
  fetchPublic: publicFetch(),
  async fitImage({ data }) {
    const mimeType = mediaTypeOf(data) ?? "";
    const fits = TAKEN_BY_MODELS.test(mimeType) && data.length <= MAX_IMAGE_BYTES;
    return fits ? { data: data.toString("base64"), mimeType } : undefined;
  },
  noImages: NOTES.noImages,
};

export interface FileSettings extends StorageSettings {
  mediaMaxMb: number;
  locale: Locale;
}

export interface OpenedFile extends FileText {
  image?: ModelImage;
  isTranscript?: true;
  /** Why it was not downloaded. */
  failure?: Phrase;
}

/** Turns attachments into what a model can use, for the length of one call. It checks no rights, so its caller must have. */
export class FileOpener {
  readonly #environment: Environment;
  readonly #settings: FileSettings;
  readonly #host: FileHost;
  readonly #takesImages: boolean;

  /** The environment's signal must end with the call. */
  constructor(environment: Environment, settings: FileSettings, takesImages: boolean, host: FileHost = LIBRARY) {
    this.#environment = environment;
    this.#settings = settings;
    this.#takesImages = takesImages;
    this.#host = host;
  }

  /**
   * A file that cannot be read gets a note that says why. A workbook or a CSV comes with its bytes, for a query. It throws
   * only when the signal has ended.
   */
  async open(attachment: Attachment): Promise<{ opened: OpenedFile; bytes?: Buffer }> {
    if (attachment.kind === "video") return { opened: this.#noted(attachmentName(attachment), NOTES.video) };
    try {
      const downloaded = await this.#download(attachment);
      const opened = await this.#describe(downloaded, attachment);
      return { opened, ...(opened.outline !== undefined && { bytes: downloaded.data }) };
    } catch (error) {
      const failure = this.#whyNotOpened(error);
      return { opened: { ...this.#noted(attachmentName(attachment), failure), failure } };
    }
  }

  /** For a query, which must not go on without one of its files. So a failure throws a `Refusal`. */
  async download(attachment: Attachment): Promise<Buffer> {
    try {
      return (await this.#download(attachment)).data;
    } catch (error) {
      throw new Refusal("unavailable", this.#whyNotOpened(error));
    }
  }

  #whyNotOpened(error: unknown): Phrase {
    const { signal, onError } = this.#environment;
    signal.throwIfAborted();
    onError(error);
    const { zh, en } = whyNotDownloaded(error, this.#settings.mediaMaxMb);
    return { zh: `没有下载这个文件：${zh}。`, en: `This file was not downloaded: ${en}.` };
  }

  #download(attachment: Attachment): Promise<DownloadedFile> {
    const { client, signal } = this.#environment;
    const downloader = { client, settings: this.#settings, fetchPublic: this.#host.fetchPublic };
    return downloadAttachment(downloader, attachment, attachmentLimits(this.#settings.mediaMaxMb, signal));
  }

  async #describe(downloaded: DownloadedFile, attachment: Attachment): Promise<OpenedFile> {
    const { signal, onError } = this.#environment;
    const { name, data } = downloaded;
    const kind = kindOfFile(data, name, downloaded.mediaType);
    const file = { name, data, mediaType: mediaTypeOf(data) ?? downloaded.mediaType };
    if (kind === "file") return describeDocument(name, data, this.#settings.locale, signal);
    if (kind === "image") {
      if (!this.#takesImages) return this.#noted(name, this.#host.noImages);
      const image = await this.#host.fitImage(file).catch(onError);
      return image ? { ...this.#noted(name, NOTES.image), image } : this.#noted(name, NOTES.badImage);
    }
    // Phones record voice in a video's container.
    if (kind === "video" && attachment.kind !== "voice") return this.#noted(name, NOTES.video);
    const text =
      (await this.#host.transcribe?.(file).catch(onError)) ||
      (await transcribeOnServer(this.#environment, { name, data }, signal));
    return text === undefined ? this.#noted(name, NOTES.noSpeech) : { name, text, isTranscript: true };
  }

  #noted(name: string, phrase: Phrase): FileText {
    return { name, note: phrase[this.#settings.locale] };
  }
}
