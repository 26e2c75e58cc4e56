import { posix } from "node:path";
import type { Schemas } from "../../client/transport/operation.ts";
import { invalid, refuse } from "../refusals.ts";
import { contentTypeOf } from "../storage.ts";
import { hexId, seconds } from "../world.ts";
import { type Call, formOf, required, requiredFile, type Routes } from "./route.ts";

const MAX_MEGABYTES = 100;
const SIGNATURE_SECONDS = 1800;
const SIGNABLE_EXTENSIONS = [
  "jpg jpeg png gif bmp webp ico heic heif tiff tif",
  "pdf doc docx xls xlsx ppt pptx rtf odt ods odp key numbers pages epub mobi",
  "txt csv tsv md html htm json ndjson xml yaml yml toml ini log srt vtt ass",
  "mp3 wav aac flac ogg wma m4a amr opus aiff mp4 avi mov wmv flv mkv webm m4v",
  "zip rar 7z tar gz bz2 xz dmg pkg deb rpm appimage",
].flatMap((kind) => kind.split(" "));

function checkSize(bytes: number): void {
  if (bytes > MAX_MEGABYTES * 1024 * 1024) refuse("file_too_large", 400, { max_mb: MAX_MEGABYTES });
}

function allowedExtension(filename: string): string {
  const extension = posix.extname(filename).slice(1).toLowerCase();
  return SIGNABLE_EXTENSIONS.includes(extension) ? extension : refuse("file_type_unsupported");
}

function newSignedKey(filename: string): string {
  return `chat/${seconds()}/${hexId()}/${hexId()}.${allowedExtension(filename)}`;
}

async function upload(call: Call): Promise<Schemas["UploadedFile"]> {
  const { storage, query } = call;
  const file = requiredFile(await formOf(call), "file");
  checkSize(file.size);
  if (call.world.isLater) allowedExtension(file.name);
  const key = posix.join(
    query["type"] || "chat",
    query["path"] || `${seconds()}/${hexId()}${posix.extname(file.name)}`,
  );
  storage.files.set(key, { bytes: Buffer.from(await file.arrayBuffer()), contentType: contentTypeOf(file.name) });
  return { name: file.name, size: file.size, url: storage.urlOf(key) };
}

/** The server checks neither that the file exists nor who may read it. */
function redirect({ storage }: Call, key = ""): Response {
  if (key.split("/").includes("..")) invalid("path");
  const disposition = `attachment; filename*=UTF-8''${encodeURIComponent(posix.basename(key))}`;
  const query = new URLSearchParams({ "response-content-disposition": disposition });
  const location = `${storage.urlOf(key)}?${query.toString()}`;
  const headers = { location, "content-type": "text/html; charset=utf-8" };
  return new Response(`<a href="${location}">Found</a>.\n\n`, { status: 302, headers });
}

export const fileRoutes = {
  uploadFile: upload,
  uploadFileAlias: upload,
  uploadBotFile: upload,
  downloadFile: (call) => redirect(call, call.params["path"]),
  downloadBotFile: (call) => redirect(call, call.params["path"]?.replace(/^file\//, "")),

  presignUpload({ storage, query }) {
    const filename = required(query["filename"], "filename");
    const size = /^[1-9]\d*$/.test(query["fileSize"] ?? "") ? Number(query["fileSize"]) : invalid("fileSize");
    checkSize(size);
    const key = newSignedKey(filename);
    const contentType = contentTypeOf(filename);
    const plainName = filename.replace(/[^ -~]|["\\]/gu, "_");
    const contentDisposition = `inline; filename="${plainName}"; filename*=UTF-8''${encodeURIComponent(filename)}`;
    return {
      contentDisposition,
      contentType,
      downloadUrl: storage.urlOf(key),
      expiredTime: seconds() + SIGNATURE_SECONDS,
      expiresIn: SIGNATURE_SECONDS,
      key,
      maxFileSize: size,
      method: "PUT",
      uploadUrl: storage.presign({ key, size, contentType, contentDisposition }),
    };
  },

  getUploadCredentials({ world, storage, query }) {
    const key = newSignedKey(required(query["filename"], "filename"));
    if (!world.features.cos) refuse("upload_failed");
    return {
      bucket: "fake-0000000000",
      region: "loopback",
      key,
      credentials: { tmpSecretId: hexId(), tmpSecretKey: hexId(), sessionToken: hexId() },
      startTime: seconds(),
      expiredTime: seconds() + SIGNATURE_SECONDS,
      cdnBaseUrl: storage.origin,
    };
  },
} satisfies Partial<Routes>;
