import { readText } from "../encodings.ts";
import { oneLine } from "../markup/blocks.ts";
import type { Extracted } from "../outcome.ts";
import type { Listed, Zip } from "../zip.ts";

const MAX_LISTED = 2000;

const NOT_READ = {
  zh: "这是压缩包，只列出了其中的文件名和大小，没有读取文件内容。需要哪个文件，请对方单独发送。",
  en: "This is an archive. Its files' names and sizes are listed, and their contents were not read. Ask for a file by itself.",
};
const UNKNOWN_NAMES = {
  zh: "无法确定文件名的编码，部分文件名可能有误。",
  en: "The encoding of its names is unknown, so some may be wrong.",
};

/** Names that do not say their encoding are guessed together, since one alone is too short to tell. */
function unmarkedNames(entries: readonly Listed[]): Extracted {
  const names = entries.map(({ rawName }) => Buffer.from(rawName.map((byte) => Math.max(byte, 0x20))));
  const bytes = Buffer.concat(names.flatMap((name) => [name, Buffer.from("\n")]));
  try {
    return readText(bytes);
  } catch {
    return { text: bytes.toString(), caveats: [UNKNOWN_NAMES] };
  }
}

export function listArchive(zip: Zip): Extracted {
  const all = zip
    .list()
    .filter(({ rawName }) => rawName.at(-1) !== 0x2f && !rawName.toString("latin1").startsWith("__MACOSX/"));
  const files = all.slice(0, MAX_LISTED);
  const { text, caveats = [] } = unmarkedNames(files.filter((file) => !file.isUtf8));
  const guessed = text.split("\n").values();
  const lines = files.map(({ rawName, isUtf8, unpackedSize, isEncrypted }) => {
    const name = oneLine(isUtf8 ? rawName.toString() : (guessed.next().value ?? ""));
    return `${name}${isEncrypted ? " [encrypted]" : ""}\t${unpackedSize}`;
  });
  if (all.length > files.length)
    caveats.push({
      zh: `共 ${all.length} 个文件，只列出了前 ${MAX_LISTED} 个。`,
      en: `Only the first ${MAX_LISTED} of its ${all.length} files are listed.`,
    });
  return {
    text: lines.length > 0 ? ["file\tbytes", ...lines].join("\n") : "",
    caveats: [NOT_READ, ...caveats],
    hasGaps: true,
  };
}
