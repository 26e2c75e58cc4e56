import { isUtf8 } from "node:buffer";
import type { Address, Attachment, Email } from "postal-mime";
import type { Phrase } from "../../../access/phrases.ts";
import { readText } from "../encodings.ts";
import { FAULT_NOTES } from "../faults.ts";
import { Flow } from "../flow/flow.ts";
import { linesOf, oneLine } from "../markup/blocks.ts";
import { type Extracted, MAX_TEXT_LENGTH, type Outcome, Unreadable } from "../outcome.ts";
import { addHtml } from "./html.ts";
import { missing } from "./optional.ts";

/** Of mail inside mail. */
const MAX_DEPTH = 3;
/** In all the mail of one file. */
const MAX_ATTACHMENTS = 20;
const MAX_ATTACHMENT_CAVEATS = 6;

const PAST_LIMIT: Phrase = {
  zh: `部分附件只列出了名称：最多读取 ${MAX_ATTACHMENTS} 个附件，邮件最多嵌套 ${MAX_DEPTH} 层。`,
  en: `Some attachments are only named: at most ${MAX_ATTACHMENTS} are read, in mail nested at most ${MAX_DEPTH} deep.`,
};
const MORE_CAVEATS: Phrase = {
  zh: "其他附件也有未读取或推测的内容。",
  en: "Other attachments also have parts that were not read, or were guessed.",
};
const UNDECODED: Phrase = {
  zh: "部分字符无法解码，显示为 \ufffd。",
  en: "Some characters could not be decoded, and are shown as \ufffd.",
};

export interface Nesting {
  depth: number;
  /** Shared by every level. */
  budget: { attachments: number };
}

type Parse = (bytes: Buffer, name: string, nesting: Nesting) => Promise<Outcome>;

/** Older mail has bytes outside ASCII with no charset named: in its headers, or all through. */
function inKnownCharset(bytes: Buffer): { bytes: Buffer; caveats: Phrase[] } {
  const raw = bytes.toString("latin1");
  const end = /charset\s{0,3}=/i.test(raw) ? raw.search(/\n\r?\n|$/) : raw.length;
  if (isUtf8(bytes.subarray(0, end))) return { bytes, caveats: [] };
  try {
    const { text, caveats = [] } = readText(bytes.subarray(0, end));
    return { bytes: Buffer.concat([Buffer.from(text.trimEnd()), bytes.subarray(end)]), caveats };
  } catch {
    return { bytes, caveats: [] };
  }
}

function people(addresses: readonly Address[] = []): string {
  const mailboxes = addresses.flatMap((address) => address.group ?? address);
  return mailboxes.map(({ name, address }) => (name && address ? `${name} <${address}>` : name || address)).join(", ");
}

function headersOf(mail: Email): string {
  const headers = {
    From: people(mail.from && [mail.from]),
    To: people(mail.to),
    Cc: people(mail.cc),
    Bcc: people(mail.bcc),
    "Reply-To": people(mail.replyTo),
    // As it was written, in the sender's time zone.
    Date: mail.headers.find(({ key }) => key === "date")?.value,
    Subject: mail.subject,
  };
  return Object.entries(headers)
    .flatMap(([name, value]) => (value ? `${name}: ${oneLine(value)}` : []))
    .join("\n");
}

function nameOf({ filename, mimeType }: Attachment): string {
  return oneLine(filename ?? "").slice(0, 200) || (mimeType === "message/rfc822" ? "message.eml" : mimeType);
}

async function readAttachments(
  attachments: Attachment[],
  parse: Parse,
  { depth, budget }: Nesting,
): Promise<Extracted> {
  const texts: string[] = [];
  const caveats: Phrase[] = [];
  let [length, isPastLimit, isCut, hasGaps] = [0, false, false, false];
  for (const attachment of attachments) {
    const { content, mimeType } = attachment;
    const name = nameOf(attachment);
    texts.push(`\n[attachment: ${name}]`);
    if (mimeType.startsWith("image/")) continue;
    if (depth >= MAX_DEPTH || length > MAX_TEXT_LENGTH || budget.attachments++ >= MAX_ATTACHMENTS) {
      isPastLimit = true;
      continue;
    }
    const bytes = typeof content === "string" ? Buffer.from(content) : Buffer.from(new Uint8Array(content));
    const outcome = await parse(bytes, mimeType === "message/rfc822" ? "message.eml" : name, {
      depth: depth + 1,
      budget,
    });
    const notes = "fault" in outcome ? [outcome.reason ?? FAULT_NOTES[outcome.fault]] : (outcome.caveats ?? []);
    const all = (locale: keyof Phrase): string => notes.map((note) => note[locale]).join(" ");
    if (notes.length > 0) caveats.push({ zh: `附件 ${name}：${all("zh")}`, en: `Attachment ${name}: ${all("en")}` });
    hasGaps ||= "fault" in outcome ? outcome.fault !== "empty" : outcome.hasGaps === true;
    if ("fault" in outcome) continue;
    texts.push(outcome.text);
    length += outcome.text.length;
    isCut ||= outcome.isCut === true;
  }
  if (caveats.length > MAX_ATTACHMENT_CAVEATS) caveats.splice(MAX_ATTACHMENT_CAVEATS, Infinity, MORE_CAVEATS);
  return {
    text: texts.join("\n"),
    caveats: isPastLimit ? [...caveats, PAST_LIMIT] : caveats,
    isCut,
    hasGaps: hasGaps || isPastLimit,
  };
}

/** Reads mail, or a web page saved as one file, which has the same form. `parse` reads an attachment. */
export async function readMail(
  file: Buffer,
  parse: Parse,
  nesting: Nesting = { depth: 0, budget: { attachments: 0 } },
): Promise<Extracted> {
  const { default: PostalMime } = await import("postal-mime").catch(missing("postal-mime"));
  const { bytes, caveats } = inKnownCharset(file);
  const mail = await PostalMime.parse(bytes, { forceRfc822Attachments: true }).catch((error: unknown) => {
    const isPastLimit = error instanceof Error && "code" in error && String(error.code).startsWith("EMAX");
    throw new Unreadable(isPastLimit ? "too_complex" : "damaged");
  });
  const flow = new Flow();
  // Of two versions, the HTML has the tables and the struck text.
  if (mail.html) await addHtml(flow, mail.html);
  const body = linesOf(flow.take()) || (mail.text ?? "").replace(/\r\n?/g, "\n").trimEnd();
  const isPartOfPage = ({ related, filename }: Attachment): boolean =>
    related === true ||
    (!filename && mail.headers.some(({ key, value }) => key === "content-type" && /^multipart\/related/i.test(value)));
  const files = mail.attachments.filter((it) => !isPartOfPage(it));
  for (const { mimeType } of files) if (mimeType.startsWith("image/")) flow.findings.omit("picture");
  const attached = await readAttachments(files, parse, nesting);
  const own = [headersOf(mail), body].filter((part) => part !== "").join("\n\n");
  return {
    text: attached.text ? `${own}\n${attached.text}` : own,
    caveats: [
      ...caveats,
      ...(own.includes("\ufffd") ? [UNDECODED] : []),
      ...flow.findings.caveats(),
      ...(attached.caveats ?? []),
    ],
    isCut: flow.isFull || attached.isCut,
    hasGaps: attached.hasGaps,
  };
}
