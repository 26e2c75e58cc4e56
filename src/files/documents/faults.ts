import type { Phrase } from "../../access/phrases.ts";
import type { Fault } from "./outcome.ts";

/** What a model is told of a file that gives no text. */
export const FAULT_NOTES: Record<Fault, Phrase> = {
  scanned: {
    zh: "这个 PDF 没有文字层，多半是扫描件，无法读出文字。可以请对方把页面截图发来。",
    en: "This PDF has no text layer and is probably scanned, so its text cannot be read. Screenshots of its pages can be.",
  },
  encrypted: {
    zh: "这个文件已加密（有密码保护），无法读取。请对方去掉密码后重发。",
    en: "This file is encrypted with a password, so it cannot be read. Ask for a copy without one.",
  },
  old_format: {
    zh: "这个文件的格式太旧或不常见（如 Office 95、Outlook 的 .msg），无法读取。请对方另存为 .docx、.xlsx、.pptx 或 PDF。",
    en: "This file has a very old or uncommon format, such as Office 95 or Outlook's .msg, and cannot be read. Ask for it as .docx, .xlsx, .pptx or PDF.",
  },
  too_complex: {
    zh: "这个文件展开后太大，超出了读取的时间或内存限制。请对方只发需要的部分。",
    en: "This file is too large once unpacked: reading it passed the limit on time or memory. Ask for just the part that matters.",
  },
  damaged: {
    zh: "这个文件已损坏，无法读取。请对方重发。",
    en: "This file is damaged and cannot be read. Ask for it again.",
  },
  unknown_encoding: {
    zh: "无法确定这个文本文件的编码，所以没有显示内容。请对方另存为 UTF-8。",
    en: "The encoding of this text file is unknown, so it is not shown. Ask for it saved as UTF-8.",
  },
  unsupported: {
    zh: "无法读取这种文件。可以读取文本、CSV、PDF、Word、Excel、PowerPoint（含 .doc、.xls、.ppt）、RTF、OpenDocument（.odt、.ods、.odp）、EPUB、邮件（.eml）、zip 的文件列表、图片和语音。",
    en: "This kind of file cannot be read. These can be: text, CSV, PDF, Word, Excel and PowerPoint (.doc, .xls and .ppt too), RTF, OpenDocument (.odt, .ods, .odp), EPUB, mail (.eml), a zip's list of files, images and voice.",
  },
  empty: { zh: "这个文件中没有文字。", en: "This file holds no text." },
  no_reader: {
    zh: "无法读取这个文件：缺少可选依赖。请管理员重新安装 dmwork-bot，并包含可选依赖。",
    en: "This file cannot be read, because an optional dependency is missing. The operator should install dmwork-bot again with it.",
  },
  old_node: {
    zh: "无法读取 PDF：需要 Node 22 或更新的版本。请管理员升级 Node，再重新安装 dmwork-bot。",
    en: "PDFs cannot be read, because that needs Node 22 or later. The operator should upgrade Node, and then install dmwork-bot again.",
  },
};
