import type { TextPayload } from "../client/payloads/payload.ts";
import { applyEdits, type Edited, insertion } from "./edits.ts";

// The web app loads a Markdown image with no click, so its address can carry text to anyone's server. The app also
// rewrites a text before it parses it, and the server may cut it. So this does not try to read Markdown as they do: it
// takes the `!` from whatever could be an image, and spares only what is code beyond doubt.

/** A text this short is never cut, so a code span keeps its end. */
const NEVER_CUT = 3000;

const FENCE_START = /^(?:`{3,}(?=[^`]*$)|~{3,})/;
const FENCE_END = /^ {0,3}(`{3,}|~{3,})[ \t]*$/;
/** Such a line may begin a block whose end is unclear: a nested fence, HTML or a formula. */
const UNCLEAR_BLOCK = /```|~~~|\$\$|^\s*</;
const CODE_SPAN = /(?<!`)`[^`]+`(?!`)/g;
/** Outside a span, each of these can take a backtick for itself. */
const TAKES_BACKTICK = /[`\\<@]|\]\(|:\/\/|www\./i;
/** The start of an image, with its description and address if both are too plain to be read in two ways. */
const IMAGE = /(?<!!)(!+)\[(?=(?:([^[\]`<\\$|\r\n]{0,500})\](?:\(([^\s()<>`\\$|]{1,2000})\)|(?!\()))?)/g;
/** A path below the app's own page, as an example in a text has it. */
const RELATIVE_PATH = /^(?:\.\/)?\w[\w-]*(?:[./][\w-]+)*$/;

/** The text with everything that is surely code blanked out, so that positions stay the same. */
function withoutCode(text: string, trustsSpans: boolean): string {
  const blank = (code: string): string => "x".repeat(code.length);
  let fence: string | undefined;
  let isLost = false;
  let isPlainParagraph = true;
  return text.replace(/([^\r\n]*)(\r\n?|\n|$)/g, (whole, line: string, end: string) => {
    if (isLost) return whole;
    if (fence !== undefined) {
      if (FENCE_END.exec(line)?.[1]?.startsWith(fence)) fence = undefined;
      return blank(line) + end;
    }
    fence = FENCE_START.exec(line)?.[0];
    isLost = fence === undefined && UNCLEAR_BLOCK.test(line);
    if (fence !== undefined || /^[ \t]*$/.test(line)) isPlainParagraph = true;
    if (fence !== undefined || isLost) return whole;
    const prose = line.replace(CODE_SPAN, blank);
    // A table's bar or a formula's sign splits a span.
    isPlainParagraph &&= !TAKES_BACKTICK.test(prose) && !/[|$]/.test(line);
    return trustsSpans && isPlainParagraph ? prose + end : whole;
  });
}

interface Image {
  at: number;
  /** How many `!` stand there. */
  marks: number;
  description: string | undefined;
  /** Undefined if it is not certain. */
  address: string | undefined;
}

function imagesIn(text: string): Image[] {
  // With a definition anywhere in the text, any `![name]` can be an image.
  const mayDefine = text.includes("]:");
  if (!text.includes("![") || !(mayDefine || text.includes("]("))) return [];
  const prose = withoutCode(text, !mayDefine && text.length <= NEVER_CUT);
  const images: Image[] = [];
  for (const { index: at, 1: marks = "", 2: description, 3: address } of text.matchAll(IMAGE)) {
    if (prose[at] !== "!") continue;
    if (mayDefine) images.push({ at, marks: marks.length, description, address: undefined });
    else if (description === undefined || (address !== undefined && !RELATIVE_PATH.test(address)))
      images.push({ at, marks: marks.length, description, address });
  }
  return images;
}

export function imageAddressesIn(text: string): string[] {
  return imagesIn(text).flatMap(({ address }) => address ?? []);
}

/** Turns each image into a link, unless its address is allowed. */
export function withImagesAsLinks(text: string, allowed: readonly string[] = []): Edited {
  const edits = imagesIn(text).flatMap(({ at, marks, description, address }) => {
    if (address !== undefined && allowed.includes(address)) return [];
    const withoutMarks = { start: at, end: at + marks, text: "" };
    // A link with no words could not be seen.
    return description === "" ? [withoutMarks, insertion(at + marks + 1, "🔗")] : [withoutMarks];
  });
  return applyEdits(text, edits);
}

/** The same for a text that is ready to be sent. Its mentions stay on their names. */
export function payloadWithImagesAsLinks(payload: TextPayload, allowed?: readonly string[]): TextPayload {
  const { text: content, moved } = withImagesAsLinks(payload.content, allowed);
  const entities = payload.mention?.entities?.map(({ uid, offset, length }) => ({
    uid,
    offset: moved(offset),
    length: moved(offset + length) - moved(offset),
  }));
  return { ...payload, content, ...(entities && { mention: { ...payload.mention, entities } }) };
}
