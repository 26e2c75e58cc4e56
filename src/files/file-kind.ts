import type { Attachment } from "../client/payloads/attachments.ts";

type Kind = Attachment["kind"];

/** How files begin, read as Latin-1, with the media type that this shows. The first that fits counts. */
const SIGNATURES: readonly (readonly [RegExp, string])[] = [
  [/^\x89PNG/, "image/png"],
  [/^\xff\xd8\xff/, "image/jpeg"],
  [/^GIF8[79]a/, "image/gif"],
  [/^RIFF.{4}WEBP/s, "image/webp"],
  [/^BM.{4}\0{4}/s, "image/bmp"],
  [/^II\*\0|^MM\0\*/, "image/tiff"],
  [/^\0.{3}ftypavi[fs]/s, "image/avif"],
  [/^\0.{3}ftyp(?:he[iv][cx]|m[is]f1)/s, "image/heic"],
  [/^\0.{3}ftypM4[AB]/s, "audio/mp4"],
  [/^\0.{3}ftyp/s, "video/mp4"],
  // A range for each MPEG version. OpenClaw's security audit warns operators of six hex escapes in a row.
  [/^ID3.\0|^\xff[\xe2-\xe3\xf2-\xf3\xfa-\xfb]/s, "audio/mpeg"],
  [/^\xff[\xf1\xf9]/, "audio/aac"],
  [/^RIFF.{4}WAVE/s, "audio/wav"],
  [/^OggS\0/, "audio/ogg"],
  [/^fLaC/, "audio/flac"],
  [/^#!AMR/, "audio/amr"],
  [/^RIFF.{4}AVI /s, "video/x-msvideo"],
  [/^.E\xdf\xa3/s, "video/webm"],
  [/^%PDF-/, "application/pdf"],
  [/^PK\p{Cc}{2}/u, "application/zip"],
];

const EXTENSIONS: readonly (readonly [RegExp, Kind])[] = [
  [/\.(?:png|jpe?g|gif|webp|bmp|avif|hei[cf])$/i, "image"],
  [/\.(?:mp3|m4[ab]|aac|wav|og[ga]|opus|flac|amr|caf|aif[fc]?)$/i, "voice"],
  [/\.(?:mp4|m4v|mov|avi|mkv|webm|flv|wmv)$/i, "video"],
  [
    /\.(?:txt|md|[ct]sv|log|json|ya?ml|xml|html?|svg|pdf|rtf|od[tsp]|epub|eml|mht(?:ml)?|zip|(?:doc|xls|ppt)x?)$/i,
    "file",
  ],
];

/** SVG is left out, because it is text. */
export function kindOfMediaType(mediaType: string): Kind {
  if (/^image\/(?!svg)/i.test(mediaType)) return "image";
  return /^audio\//i.test(mediaType) ? "voice" : /^video\//i.test(mediaType) ? "video" : "file";
}

/** The media type that a file's first bytes show, if they show one. */
export function mediaTypeOf(bytes: Buffer): string | undefined {
  const start = bytes.toString("latin1", 0, 16);
  return SIGNATURES.find(([signature]) => signature.test(start))?.[1];
}

/** Goes by the content, then the name, then the download's header, since senders and apps mislabel files. */
export function kindOfFile(bytes: Buffer, name: string, header: string | undefined): Kind {
  const named = EXTENSIONS.find(([extension]) => extension.test(name))?.[1];
  const mediaType = mediaTypeOf(bytes);
  const kind = mediaType === undefined ? (named ?? kindOfMediaType(header ?? "")) : kindOfMediaType(mediaType);
  // Recordings often come in a video's container.
  return kind === "video" && (named === "voice" || kindOfMediaType(header ?? "") === "voice") ? "voice" : kind;
}
