import { quote } from "../../util/text.ts";
import { DmworkInputError, hasErrorCode } from "../errors.ts";
import { downloadRouteOf, resolveMediaUrl } from "../payloads/media-url.ts";
import type { Schemas } from "../transport/operation.ts";
import { type CallOptions, readTransfer, type Settings, type Transfer, type TransferOptions } from "../options.ts";
import { type Download, getFromStorage, putInStorage, redirectTarget } from "../transport/storage.ts";
import type { Transport } from "../transport/transport.ts";
import { type CheckedFile, checkFile, type FileInput, formBody } from "../transport/upload-body.ts";

export interface LocateOptions extends CallOptions {
  /** Where relative paths are served, if not through the API's download route. */
  cdnUrl?: string | undefined;
}

/**
 * Uploads and downloads, streamed. Storage never sees the bot's token.
 *
 * @example
 * const { url } = await client.files.upload({ name: "notes.txt", data: Buffer.from("Hello.") });
 * const { name, body } = await client.files.download(url);
 */
export class Files {
  readonly #transport: Transport;
  readonly #settings: Pick<Settings, "apiUrl" | "fetch">;

  constructor(transport: Transport, { apiUrl, fetch }: Settings) {
    this.#transport = transport;
    this.#settings = { apiUrl, fetch };
  }

  /**
   * Sends a file straight to storage, or through the server where the storage cannot presign. The answer's fields are
   * those of a file payload. An extension that the server does not allow gives `file_type_unsupported`.
   */
  async upload(input: FileInput, options: TransferOptions = {}): Promise<Schemas["UploadedFile"]> {
    const transfer = readTransfer(options, this.#settings);
    const file = checkFile(input, transfer);
    // The server presigns no empty file.
    if (file.size === 0) return this.#sendForm(file, transfer);
    const permit = await this.presign(file.name, file.size, options).catch((error: unknown) => {
      if (!hasErrorCode(error, "upload_failed")) throw error;
    });
    if (!permit) return this.#sendForm(file, transfer);
    await putInStorage(permit, file, transfer);
    return { url: permit.downloadUrl, name: file.name, size: file.size };
  }

  /** Sends a file through the server, which takes any extension. */
  async uploadMultipart(input: FileInput, options: TransferOptions = {}): Promise<Schemas["UploadedFile"]> {
    const transfer = readTransfer(options, this.#settings);
    return this.#sendForm(checkFile(input, transfer), transfer);
  }

  /** Opens a payload's `url`. Its sender chose it, so pass a guarded `fetch` where private addresses matter. */
  async download(url: string, options: TransferOptions & LocateOptions = {}): Promise<Download> {
    const transfer = readTransfer(options, this.#settings);
    return getFromStorage(await this.locate(url, options), transfer);
  }

  /** An address for a payload's `url` that needs no token. It reads the download route's redirect and stops there. */
  async locate(url: string, options: LocateOptions = {}): Promise<string> {
    const { apiUrl } = this.#settings;
    const address = resolveMediaUrl(url, { apiUrl, cdnUrl: options.cdnUrl });
    if (address === undefined) {
      const message = `${quote(url)} is neither an http(s) address nor a path in the server's storage.`;
      throw new DmworkInputError("invalid_url", message);
    }
    const route = downloadRouteOf(address, apiUrl);
    if (!route) return address;
    const params = { path: { path: route.path }, query: { filename: route.filename } };
    return redirectTarget(route.id, await this.#transport.locate(route.id, { params }, options), address);
  }

  /**
   * The `fetch` that a download uses when it is given no other.
   * @internal
   */
  fetchUnguarded(url: string, init: RequestInit): Promise<Response> {
    const { fetch = globalThis.fetch } = this.#settings;
    return fetch(url, init);
  }

  /** Permission to PUT one file, for when something else does the sending. */
  presign(name: string, size: number, options?: CallOptions): Promise<Schemas["PresignedUpload"]> {
    return this.#transport.call("presignUpload", { params: { query: { filename: name, fileSize: size } } }, options);
  }

  /** Temporary keys for Tencent COS. Any other storage gives `upload_failed`. */
  credentials(name: string, options?: CallOptions): Promise<Schemas["UploadCredentials"]> {
    return this.#transport.call("getUploadCredentials", { params: { query: { filename: name } } }, options);
  }

  async #sendForm(file: CheckedFile, transfer: Transfer): Promise<Schemas["UploadedFile"]> {
    return { ...(await this.#transport.stream("uploadFile", formBody("file", file), transfer)), name: file.name };
  }
}
