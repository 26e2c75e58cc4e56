import type { DmworkClient } from "../client/client.ts";
import { hasErrorCode } from "../client/errors.ts";
import type { TransferOptions } from "../client/options.ts";
import { type FilePayload, type ImagePayload, PayloadType } from "../client/payloads/payload.ts";
import type { FileInput } from "../client/transport/upload-body.ts";

/** An image is held whole to be measured. A larger one goes as a file. */
export const MAX_IMAGE_BYTES = 20 * 1024 * 1024;

/** The web app draws a picture at the size that its payload states. */
export type PictureSize = Pick<ImagePayload, "width" | "height">;

/** Puts a file in the server's storage, and gives the payload that shows it: a picture if `picture` is given. */
export async function attach(
  client: DmworkClient,
  file: FileInput,
  picture: PictureSize | undefined,
  options: TransferOptions,
): Promise<FilePayload | ImagePayload> {
  const { url, size, name } = await client.files.upload(file, options).catch((error: unknown) => {
    // Presigning takes only some extensions, and refuses before any byte is read.
    if (hasErrorCode(error, "file_type_unsupported")) return client.files.uploadMultipart(file, options);
    throw error;
  });
  if (!picture) return { type: PayloadType.FILE, url, name, size };
  return { type: PayloadType.IMAGE, url, name, size, width: picture.width, height: picture.height };
}
