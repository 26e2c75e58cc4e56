import { Unwritable } from "./limits.ts";

const OFFICE = "application/vnd.openxmlformats-officedocument";

/** The formats whose bytes are not simply the text's. */
export const MEDIA_TYPES = {
  docx: `${OFFICE}.wordprocessingml.document`,
  xlsx: `${OFFICE}.spreadsheetml.sheet`,
  csv: "text/csv; charset=utf-8",
  tsv: "text/tab-separated-values; charset=utf-8",
} as const;

export type Format = keyof typeof MEDIA_TYPES;

/** Extensions that source code shares with a binary format, such as ts, dot, pot, obj and pub, count as text. */
const NOT_TEXT: ReadonlySet<string> = new Set(
  [
    "pdf xps oxps ofd caj djvu epub mobi azw azw3 chm doc docm dotx dotm wps wpt wpd odt ott pages hwp hwpx",
    "xls xlsm xlsb xlt xltx xltm xlam et ett ods ots numbers ppt pptx pptm pps ppsx ppsm potx potm dps dpt odp otp",
    "odg vsd vsdx mpp one xmind mmap pbix pst mdb accdb db sqlite sqlite3 dbf parquet feather avro orc npy npz pkl h5 sav dta",
    "zip zipx rar 7z tar gz tgz bz2 tbz2 xz txz zst lz4 lzma br cab iso img dmg jar war whl apk aab ipa deb rpm msi",
    "exe dll so dylib bin class pyc wasm lnk p12 pfx jks der swf ttf ttc otf woff woff2 eot",
    "png apng jpg jpeg jfif gif webp bmp tif tiff ico icns heic heif avif jxl jp2 svgz emf wmf dng psd ai cdr indd sketch",
    "dwg glb blend mp3 wav flac aac m4a ogg oga opus wma amr aif aiff mid midi mp4 m4v mov avi mkv webm flv wmv mpg mpeg 3gp",
  ].flatMap((line) => line.split(" ")),
);

/** These are text only in their own syntax. Any other `.key` would be taken for slides. */
const OWN_SYNTAX = new Map([
  ["rtf", /^\s*\{\\rtf/],
  ["key", /^\s*-----BEGIN /],
]);

/** Windows drops spaces and dots from a name's end, and a Chinese keyboard gives other dots and letters. */
const EXTENSION = /[.．。｡﹒․]\s*([\p{L}\p{N}]{1,10})[\s.．。\p{Cf}]*$/u;

function isFormat(extension: string): extension is Format {
  return Object.hasOwn(MEDIA_TYPES, extension);
}

/** What a name asks for, with the name as an app must see it to open the file. Gives nothing for plain text. */
export function formatOf(name: string, text: string): { format: Format; name: string } | undefined {
  const found = EXTENSION.exec(name);
  const extension = found?.[1]?.normalize("NFKC").toLowerCase() ?? "";
  if (isFormat(extension))
    return { format: extension, name: `${name.slice(0, found?.index).trimEnd() || "file"}.${extension}` };
  if (!NOT_TEXT.has(extension) && OWN_SYNTAX.get(extension)?.test(text) !== false) return undefined;
  throw new Unwritable({
    zh: `fileText 是文本，无法生成 .${extension} 文件，因此没有发送。请改用 .docx（内容写 Markdown）、.xlsx（内容写 CSV），或 .md、.html、.svg 等文本格式`,
    en: `fileText is text, and a .${extension} file cannot be made from it, so nothing was sent. Name it .docx and give Markdown, .xlsx and give CSV, or use a text format such as .md, .html or .svg.`,
  });
}
