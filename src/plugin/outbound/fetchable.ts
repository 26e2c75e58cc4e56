import { isWebUrl } from "../../client/payloads/media-url.ts";
import { type Asker, isStoredFile } from "../../recall/internal.ts";
import type { Bot } from "../bot.ts";
import { type Attachment, isLocalSource } from "../media/outbound.ts";
import { imageAddressesIn } from "../../chat/images.ts";
import type { AllowedImages } from "./outlet.ts";

// An address can carry any text to whoever serves it. So one that a model wrote is fetched, by the gateway or by an app,
// only if the model cannot have made it up.

/** Each costs a few requests. Further addresses become links. */
const MAX_JUDGED = 40;
/** The host leaves such a line in the text if its address is plain http or private, as a company's storage often is. */
const MEDIA_LINE = /^[ \t]*MEDIA[:：][ \t]*[`"'<]?(https?:[^\s`"'>]+)[`"'>]?[ \t\r]*$/gim;
const TYPED_ADDRESS = /https?:\/\/[^\s<>"`，。；！？、（）【】《》“”‘’]+/gi;

/** The person for whom a model wrote a message. */
export interface Author extends Asker {
  /** The sources that she has agreed to in this turn. */
  agreed?: ReadonlySet<string> | undefined;
  /** What she typed in this turn. */
  typed?: string | undefined;
}

export interface Fetchable {
  text: string;
  media: Attachment[];
  images: AllowedImages;
  /** The attachments that are links in the text instead. */
  unfetched: string[];
}

interface Judging {
  author: Author | undefined;
  /** A turn with file tools could fetch anything anyway. */
  isExempt: boolean;
  signal: AbortSignal | undefined;
}

const normal = (address: string): string | undefined => (isWebUrl(address) ? new URL(address).href : undefined);

/** Each way in which a typed address may end, since a full stop or Chinese words can follow it with no space. */
function addressesIn(typed: string): (string | undefined)[] {
  return (typed.match(TYPED_ADDRESS) ?? [])
    .flatMap((found) => [found, /^[!-~]*/.exec(found)?.[0] ?? ""])
    .flatMap((found) => [found, found.replace(/[.,;:!?']{1,5}$/, ""), found.replace(/[.,;:!?')\]*]{1,5}$/, "")])
    .map(normal);
}

/** Gives the file's name, as far as it is known, if it is hers to have fetched. */
async function judge(
  bot: Bot,
  url: string,
  { author, isExempt, signal }: Judging,
): Promise<Partial<Attachment> | void> {
  if (!author) return;
  const isTyped = addressesIn(author.typed ?? "").includes(url);
  // Anyone can post an attachment with an address of their own, and a choice among many would spell out a text.
  const isStored = await isStoredFile(bot, url, signal).catch(bot.report);
  const places = bot.shownFiles.placesOf(author, url).filter(({ seq }) => isStored || (isExempt && seq !== undefined));
  for (const place of places) {
    const file = await bot.recall.readableFile(author, place, url, signal).catch(bot.report);
    if (file) return { name: file.name };
  }
  if (isTyped) return {};
}

/** Sorts a message's addresses into those that may be fetched and those that stay links. */
export async function sortAddresses(
  bot: Bot,
  written: { text: string; media: readonly Attachment[] },
  judging: Judging,
): Promise<Fetchable> {
  const { isExempt } = judging;
  const isRemote = (source: string): boolean => !isLocalSource(source) && !/^\s*data:/i.test(source);
  const shown = isExempt ? [] : imageAddressesIn(written.text);
  const addresses = new Set([
    ...written.media.map(({ source }) => source.trim()).filter(isRemote),
    ...[...written.text.matchAll(MEDIA_LINE)].map(([, address = ""]) => address),
    ...shown,
  ]);
  const known = new Map<string, Partial<Attachment>>();
  for (const address of [...addresses].slice(0, MAX_JUDGED)) {
    const url = normal(address);
    const file = url === undefined ? undefined : await judge(bot, url, judging);
    if (file) known.set(address, file);
  }

  const media: Attachment[] = [];
  const unfetched: string[] = [];
  for (const { source, name } of written.media) {
    const file = known.get(source.trim());
    if (file || isExempt || !isRemote(source)) media.push({ source, name: name ?? file?.name });
    else unfetched.push(normal(source.trim()) ?? source.trim());
  }
  const rest = written.text.replace(MEDIA_LINE, (line, source: string) => {
    if (!known.has(source)) return isExempt ? line : `<${source}>`;
    media.push({ ...known.get(source), source });
    return "";
  });
  const text = [rest === written.text ? rest : rest.trim(), ...unfetched.map((url) => `<${url}>`)];
  const images = isExempt ? "any" : shown.filter((address) => known.has(address));
  return { text: text.filter((part) => part !== "").join("\n\n"), media, images, unfetched };
}
