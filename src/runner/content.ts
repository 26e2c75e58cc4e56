import { imageDimensionsFromData } from "image-dimensions";
import { z } from "zod";
import { MAX_IMAGE_BYTES, type PictureSize } from "../chat/attaching.ts";
import { MAX_MENTIONS } from "../chat/mentioning.ts";
import type { AdaptiveCard } from "../client/cards/card-types.ts";
import { DmworkInputError } from "../client/errors.ts";
import { parseInput } from "../client/options.ts";
import { isId } from "../client/target.ts";
import type { FileInput } from "../client/transport/upload-body.ts";
import { quote } from "../util/text.ts";

const MAX_TEXT_LENGTH = 200_000;
const SHOWN_AS_PICTURE = new Set(["png", "jpeg", "gif", "webp"]);

/** What a bot posts: a text, then a file, then a card. It needs at least one of the three. */
export interface Content {
  /** Markdown. Over 4,000 characters it goes out in several messages, and over 200,000 it is refused. */
  text?: string | undefined;
  /**
   * The uids of the only people to mention, at most 200. Those whom the text does not name are put before it, and those
   * who are not in the group are left out. Without this list, `@name` and `@all` in the text become mentions, except in
   * code and quotations. A DM has no mentions.
   */
  mentions?: readonly string[] | undefined;
  /** A PNG, JPEG, GIF or WebP of up to 20 MB is shown as a picture, unless `data` is a stream. A string is sent as UTF-8. */
  file?: FileInput | { name: string; data: string } | undefined;
  card?: AdaptiveCard | undefined;
}

export interface CheckedContent extends Content {
  text: string;
  file: FileInput | undefined;
}

const UID_ADVICE = "must be a uid, such as a message's from_uid";
// Strict, because a misspelt `mentions` would let the text ping whom it likes.
const contentSchema = z.strictObject({
  text: z.string("must be a string").optional(),
  mentions: z
    .array(z.string(UID_ADVICE).refine(isId, UID_ADVICE), "must be a list of uids")
    .max(MAX_MENTIONS, `must have at most ${MAX_MENTIONS} uids. Write @all in the text instead`)
    .optional(),
  file: z.looseObject({}, "must be { name, data }").optional(),
  card: z
    .looseObject({ fallbackText: z.string("must be a string").optional() }, "must be { body, actions }")
    .optional(),
});

export function readContent(given: string | Content, options: object): CheckedContent {
  const misplaced = Object.keys(contentSchema.shape).find((name) => name in options);
  if (misplaced !== undefined) {
    throw new DmworkInputError(
      "invalid_argument",
      `${misplaced} is no option. Give { text, ${misplaced} } in place of the text.`,
    );
  }
  const content =
    typeof given === "object" && given !== null ? given : { text: typeof given === "string" ? given : "" };
  const { text = "" } = parseInput(contentSchema, content);
  if (text.trim() === "" && !content.file && !content.card) {
    const what = content === given ? "empty" : quote(given);
    throw new DmworkInputError("invalid_argument", `A message cannot be ${what}: give some text, a file or a card.`);
  }
  if (text.length <= MAX_TEXT_LENGTH) return { ...content, text, file: content.file && withBytes(content.file) };
  const message = `The text has ${text.length} characters and the limit is ${MAX_TEXT_LENGTH}. Send a file instead.`;
  throw new DmworkInputError("payload_too_large", message);
}

function withBytes(file: NonNullable<Content["file"]>): FileInput {
  const isText = (given: typeof file): given is { name: string; data: string } => typeof given.data === "string";
  return isText(file) ? { name: file.name, data: Buffer.from(file.data) } : file;
}

/** Undefined for a file that is not shown as a picture. */
export async function pictureSizeOf({ data }: FileInput): Promise<PictureSize | undefined> {
  const isSmallBlob = data instanceof Blob && data.size <= MAX_IMAGE_BYTES;
  // A Blob that cannot be read fails again in the upload, whose error says so.
  const bytes = isSmallBlob ? new Uint8Array(await data.arrayBuffer().catch(() => new ArrayBuffer(0))) : data;
  const image = bytes instanceof Uint8Array && bytes.length <= MAX_IMAGE_BYTES && imageDimensionsFromData(bytes);
  return image && SHOWN_AS_PICTURE.has(image.type) ? image : undefined;
}
