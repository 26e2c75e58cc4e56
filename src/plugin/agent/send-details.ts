import { mend } from "../../chat/mend.ts";
import type { Detail } from "../../recall/internal.ts";
import type { Attachment } from "../media/outbound.ts";
import { withImagesAsLinks } from "../../chat/images.ts";
import type { Draft } from "../outbound/post.ts";

const LABELS = {
  text: { zh: "消息", en: "Message" },
  attachment: { zh: "附件", en: "Attachment" },
  content: { zh: "附件内容", en: "Its content" },
  card: { zh: "卡片", en: "Card" },
} as const;

/** A file that the model wrote is shown whole. */
function detailsOfText({ name, text }: { name: string; text: string }): Detail[] {
  return [
    { label: LABELS.attachment, text: name },
    { label: LABELS.content, text },
  ];
}

/** Bytes that are no text are shown as the model wrote them. */
async function detailsOfFile({ source, name }: Attachment): Promise<Detail[]> {
  if (!/^\s*data:/i.test(source))
    return [{ label: LABELS.attachment, text: [name, source].filter(Boolean).join("\n") }];
  // `fetch` decodes a data: URL by itself, with no request.
  const text = await fetch(source.trim())
    .then(async (response) => new TextDecoder("utf-8", { fatal: true }).decode(await response.arrayBuffer()))
    .catch(() => source);
  return detailsOfText({ name: name ?? "file", text });
}

/** Every text in a card, also those that its text form leaves out, such as the value behind a button. */
function textsIn(value: unknown): string[] {
  if (typeof value === "string") return [value];
  if (typeof value !== "object" || value === null) return [];
  return Object.entries(value).flatMap(([key, inner]) =>
    Array.isArray(value) || typeof inner === "object" || /^(text|title|url|label|value|command)$/.test(key)
      ? textsIn(inner)
      : [],
  );
}

/** All of a send, as the asker is shown it before her yes. */
export async function detailsOf({ text, images, written, media, offer }: Draft): Promise<Detail[]> {
  const mended = mend(text).text;
  const message = images === "any" ? mended : withImagesAsLinks(mended, images).text;
  const hidden = offer ? textsIn(offer.card).filter((part) => !offer.asText.includes(part.trim())) : [];
  return [
    ...(message.trim() === "" ? [] : [{ label: LABELS.text, text: message }]),
    ...(written ? detailsOfText(written) : []),
    ...(await Promise.all(media.map(detailsOfFile))).flat(),
    ...(offer ? [{ label: LABELS.card, text: [offer.asText, ...new Set(hidden)].join("\n") }] : []),
  ];
}
