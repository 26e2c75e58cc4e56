import { posix } from "node:path";
import { unescape } from "node:querystring";
import { hexId } from "./world.ts";

export interface StoredFile {
  bytes: Buffer;
  contentType: string;
  contentDisposition?: string | undefined;
}

/** What a presigned address allows: these exact headers, and no other size. */
interface Grant {
  key: string;
  size: number;
  contentType: string;
  contentDisposition: string;
}

const CONTENT_TYPES = new Map([
  [".txt", "text/plain; charset=utf-8"],
  [".md", "text/markdown; charset=utf-8"],
  [".csv", "text/csv; charset=utf-8"],
  [".json", "application/json"],
  [".pdf", "application/pdf"],
  [".png", "image/png"],
  [".jpg", "image/jpeg"],
  [".jpeg", "image/jpeg"],
  [".gif", "image/gif"],
  [".webp", "image/webp"],
  [".mp3", "audio/mpeg"],
  [".wav", "audio/wav"],
  [".mp4", "video/mp4"],
  [".zip", "application/zip"],
]);

export function contentTypeOf(name: string): string {
  return CONTENT_TYPES.get(posix.extname(name).toLowerCase()) ?? "application/octet-stream";
}

function failure(status: number, code: string): Response {
  const body = `<?xml version="1.0" encoding="UTF-8"?><Error><Code>${code}</Code></Error>`;
  return new Response(body, { status, headers: { "content-type": "application/xml" } });
}

/** An S3-style object store on an origin of its own. Anyone may read; writing needs a presigned address. */
export class Storage {
  origin: string;
  readonly files = new Map<string, StoredFile>();
  readonly #grants = new Map<string, Grant>();

  constructor(origin: string) {
    this.origin = origin;
  }

  urlOf(key: string): string {
    return `${this.origin}/${key.split("/").map(encodeURIComponent).join("/")}`;
  }

  /** The key in an address of this store, in a payload's relative `url`, or given bare. */
  keyOf(place: string): string {
    return URL.canParse(place)
      ? unescape(new URL(place).pathname.slice(1))
      : place.replace(/^\/?(file\/preview\/)?/, "");
  }

  presign(grant: Grant): string {
    const signature = hexId();
    this.#grants.set(signature, grant);
    return `${this.urlOf(grant.key)}?X-Amz-Algorithm=AWS4-HMAC-SHA256&X-Amz-Signature=${signature}`;
  }

  get(url: URL): Response {
    const file = this.files.get(this.keyOf(url.href));
    if (!file) return failure(404, "NoSuchKey");
    const disposition = url.searchParams.get("response-content-disposition") ?? file.contentDisposition;
    const headers = { "content-type": file.contentType, "content-length": String(file.bytes.length) };
    return new Response(file.bytes, {
      headers: { ...headers, ...(disposition && { "content-disposition": disposition }) },
    });
  }

  put(url: URL, headers: Record<string, string>, bytes: Buffer): Response {
    const grant = this.#grants.get(url.searchParams.get("X-Amz-Signature") ?? "");
    if (!grant) return failure(403, "AccessDenied");
    if (headers["authorization"] !== undefined) return failure(400, "InvalidArgument");
    if (headers["transfer-encoding"] === "chunked") return failure(411, "MissingContentLength");
    const { key, size, contentType, contentDisposition } = grant;
    const isAsSigned =
      key === this.keyOf(url.href) &&
      size === bytes.length &&
      contentType === headers["content-type"] &&
      contentDisposition === headers["content-disposition"];
    if (!isAsSigned) return failure(403, "SignatureDoesNotMatch");
    this.files.set(key, { bytes, contentType, contentDisposition });
    return new Response(null);
  }
}
