import { hasErrorCode, DmworkApiError, DmworkError, describeError, isOutOfReach } from "../../client/errors.ts";
import type { Message } from "../../client/message.ts";
import type { Attachment } from "../../client/payloads/attachments.ts";
import { parseTarget } from "../../client/target.ts";
import { attachmentLimits, downloadAttachment } from "../../files/attachments.ts";
import { extractText } from "../../files/documents/extract.ts";
import type { Extracted, Fault } from "../../files/documents/outcome.ts";
import type { PublicFetch } from "../../files/download.ts";
import { kindOfFile } from "../../files/file-kind.ts";
import type { FileSettings } from "../../files/opener.ts";
import type { Sources } from "../../history/sources.ts";
import { contentsOf } from "../../history/whole.ts";
import { Recurring } from "../../util/recurring.ts";
import { type Carrier, type FileToStore, RETRY_MS } from "../sqlite/file-queue.ts";
import type { CarrierState } from "../sqlite/file-schema.ts";
import type { IndexFile } from "../sqlite/index-file.ts";
import { documentOf } from "../text/document.ts";
import { cutText } from "../text/file-passages.ts";

/** Processor time. It is twice what a read allows by the clock, because a parser can keep two cores busy. */
const PARSE_MS = 30_000;
/** After this many failures in a row, the server or its storage is probably down, and the rest waits for the next round. */
const MAX_FAILURES = 10;
/** How many of a file's first passages get a vector. A sheet's first rows say what it is about, and the rest are figures. */
const TO_EMBED = { prose: 100, sheet: 3 };

const STATE_AFTER: Partial<Record<Fault, CarrierState>> = {
  no_reader: "postponed",
  old_node: "postponed",
};
/** A message has the first of these states that one of its files has. */
const PRESSING_FIRST = ["waiting", "postponed", "incomplete"] as const;

export interface FileReaderOptions {
  settings: FileSettings;
  /** Resolves when no person's call is running, or has been waited for long enough. */
  lull: () => Promise<void>;
  report: (error: unknown) => void;
  onAdded: () => void;
}

/** What came of one attachment. */
interface Reading {
  name?: string;
  extracted?: Extracted;
  state: CarrierState;
}

/** Nobody has asked for these files, so a member must not be able to make the bot call on an address of their choosing. */
const refuseElsewhere: PublicFetch = async (address) => {
  const message = `${new URL(address).origin} is not the server's storage, so its files are not indexed. To allow it, add that origin to mediaOrigins.`;
  throw new DmworkError("private_address", message);
};

function isHopeless(error: unknown): boolean {
  if (hasErrorCode(error, "file_too_large", "private_address", "invalid_url", "too_many_redirects")) return true;
  return error instanceof DmworkApiError && error.operation === "download" && [404, 410].includes(error.status);
}

/** Puts the text of messages' files in the index, newest first and one at a time. Its progress is in the index. */
export class FileReader {
  readonly #sources: Sources;
  readonly #file: IndexFile;
  readonly #options: FileReaderOptions;
  readonly #rounds: Recurring;
  #hasStarted = false;
  #restsUntil = 0;
  /** When the file that failed last may be tried again, at the earliest. */
  #retryAt = 0;

  constructor(sources: Sources, file: IndexFile, options: FileReaderOptions) {
    this.#sources = sources;
    this.#file = file;
    this.#options = options;
    this.#rounds = new Recurring(sources.signal, async () => {
      await this.#round().catch(options.report);
      const waitMs = Math.max(this.#retryAt, this.#restsUntil) - Date.now();
      return waitMs > 0 ? waitMs : Infinity;
    });
  }

  /** For when the index has new messages, and for each round of the backfill, which brings the later tries. */
  wake(): void {
    this.#rounds.wake();
  }

  async #round(): Promise<void> {
    const { settings, lull, report, onAdded } = this.#options;
    if (Date.now() < this.#restsUntil) return;
    if (!this.#hasStarted)
      await this.#file.call("useFiles", JSON.stringify([settings.mediaMaxMb, settings.cdnUrl, settings.mediaOrigins]));
    this.#hasStarted = true;
    for (let failures = 0; failures < MAX_FAILURES;) {
      await lull();
      const carrier = await this.#file.call("takeCarrier");
      if (!carrier) return;
      const { files, state } = await this.#filesOf(carrier).catch((error: unknown) => {
        this.#sources.signal.throwIfAborted();
        if (!isOutOfReach(error)) report(error);
        return { files: [], state: "waiting" as const };
      });
      if (files.length > 0 || state !== "waiting") await this.#file.call("addFiles", carrier, files, state);
      if (files.length > 0) onAdded();
      failures = state === "waiting" ? failures + 1 : 0;
      if (state === "waiting") this.#retryAt = Date.now() + (RETRY_MS[0] ?? 0);
    }
    this.#restsUntil = Date.now() + (RETRY_MS[1] ?? 0);
  }

  /** The index lacks a forward's addresses, and what an earlier release stored may be burnt. History has both. */
  async #messageOf({ target, seq, message_id }: Carrier): Promise<Message | undefined> {
    const { client, signal } = this.#sources;
    const window = { after: seq - 1, limit: 1, signal, priority: "background" } as const;
    const { messages } = await client.historyPage(parseTarget(target), window);
    return messages.find((message) => message.message_id === message_id);
  }

  async #filesOf(carrier: Carrier): Promise<{ files: FileToStore[]; state: CarrierState }> {
    const { access, signal } = this.#sources;
    const message = await this.#messageOf(carrier);
    // A live message can be ahead of history.
    if (!message) return { files: [], state: "waiting" };
    const isWithdrawn = (): boolean => access.visibility.isWithdrawn(message);
    if (!documentOf(message)) return { files: [], state: "read" };
    const contents = contentsOf(this.#sources, message);
    const files: FileToStore[] = [];
    const states = new Set<CarrierState>(contents.fileCount > contents.files.length ? ["incomplete"] : []);
    let offset = contents.text.length;
    for (const attachment of contents.files.filter(({ kind }) => kind === "file")) {
      if (isWithdrawn()) break;
      const { name = "", extracted, state } = await this.#read(attachment);
      states.add(state);
      if (!extracted) continue;
      const toEmbed = extracted.outline === undefined ? TO_EMBED.prose : TO_EMBED.sheet;
      files.push({ name, url: attachment.url, offset, toEmbed, ...(await cutText(name, extracted.text, signal)) });
      offset += extracted.text.length;
    }
    // If the revocation proves to be an imitation, the message is still there for the next try.
    if (isWithdrawn()) return { files: [], state: "waiting" };
    return { files, state: PRESSING_FIRST.find((state) => states.has(state)) ?? "read" };
  }

  async #read(attachment: Attachment): Promise<Reading> {
    const { client, signal } = this.#sources;
    const { settings, report } = this.#options;
    // Pictures and films that were sent as files are many and large.
    if (kindOfFile(Buffer.alloc(0), attachment.name ?? "", undefined) !== "file") return { state: "read" };
    try {
      const limits = { ...attachmentLimits(settings.mediaMaxMb, signal), priority: "background" } as const;
      const downloader = { client, settings, fetchPublic: refuseElsewhere };
      const { name, data, mediaType } = await downloadAttachment(downloader, attachment, limits);
      if (kindOfFile(data, name, mediaType) !== "file") return { state: "read" };
      const outcome = await extractText({ name, bytes: data }, { signal, timeoutMs: PARSE_MS, isBackground: true });
      if (!("fault" in outcome))
        return { name, extracted: outcome, state: outcome.isCut || outcome.hasGaps ? "incomplete" : "read" };
      // A file with no text has a reason if it has something else, such as pictures of pages.
      if (outcome.fault === "empty" && !outcome.reason) return { state: "read" };
      return { state: STATE_AFTER[outcome.fault] ?? "incomplete" };
    } catch (error) {
      signal.throwIfAborted();
      if (!hasErrorCode(error, "file_too_large", "not_found"))
        report(
          new DmworkError("file_not_indexed", `A file was not indexed: ${describeError(error)}`, { cause: error }),
        );
      return { state: isHopeless(error) ? "incomplete" : "waiting" };
    }
  }
}
