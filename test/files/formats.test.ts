import { readFileSync } from "node:fs";
import { gunzipSync } from "node:zlib";
import fc from "fast-check";
import { describe, expect, test } from "vitest";
import { FAULTS } from "../../src/files/documents/outcome.ts";
import { parseFile } from "../../src/files/documents/parse.ts";
import { zipOf } from "../support/office.ts";
import { pdfOf } from "../support/pdf.ts";

const stored = (name) => readFileSync(new URL(`samples/${name}`, import.meta.url));
const sample = (name) => (name.endsWith(".gz") ? gunzipSync(stored(name)) : stored(name));
const bytes = (text) => Buffer.from(text, "latin1");
const read = async (file, name) => {
  const { text, fault, reason, caveats = [] } = await parseFile(Buffer.from(file), name);
  return {
    text: text ?? fault,
    note: [...caveats, reason ?? { en: "" }]
      .map(({ en }) => en)
      .join(" ")
      .trim(),
  };
};
const textOf = async (...args) => (await read(...args)).text;

const rtfOf = (body) => bytes(`{\\rtf1\\ansi${body}}`);
const odtOf = (body, styles = "") =>
  zipOf({
    mimetype: "application/vnd.oasis.opendocument.text",
    "content.xml": `<o:document>${styles}<o:body>${body}</o:body></o:document>`,
  });

describe("as LibreOffice saves it", () => {
  test.each(["terms.doc.gz", "terms.rtf.gz", "terms.odt"])("%s reads as a person sees it", async (name) => {
    const { text, note } = await read(sample(name));
    expect(text.split("\n")).toEqual([
      "Price ~~1000~~800 [comment by Li Lei: Agreed by phone] for 10² of H₂O [hidden: floor is 700]",
      "Due in [deleted: 30]45 days, see the terms (https://example.com/terms)",
      "1. 甲方付款",
      "2. 乙方交货",
      "\tDebit\tCredit",
      "Rent\t500\t",
      "Refund\t\t300",
      "Total\t\t800",
      "End",
      "",
      "[header]",
      "Acme confidential",
    ]);
    expect(note).toMatch(/struck.*hidden.*tracked/);
  });

  test.each(["plan.ppt.gz", "plan.odp"])("%s has its slides, table and notes", async (name) => {
    expect(await textOf(sample(name))).toBe(
      "[slide 1]\n报价\nArea 10² see terms (https://example.com/terms)\n\tDebit\tCredit\nRent\t500\t\nRefund\t\t300\n[notes]\nSay it slowly\n\n[hidden slide 2]\nFallback\nPlan A\n$500\nPlan B\n$900",
    );
  });
});

describe("RTF", () => {
  test.each([
    ["GBK as the file's code page", String.raw`\ansicpg936 \'d6\'dc\'b1\'a8`, "周报"],
    ["Big5 as a font's character set", String.raw`{\fonttbl{\f1\fcharset136 MingLiU;}}\f1\'b7\'7c\'c4\'b3`, "會議"],
    ["a second byte that is written as a letter", String.raw`\ansicpg950 \'a5\\\'a5[`, "功加"],
    ["Unicode with its fallback", String.raw`\uc2\u21608\'d6\'dc\uc1\u-10179?\u-8704?!`, "周😀!"],
    ["a footnote", String.raw` Fee{\footnote\pard before tax} due`, "Fee [footnote 1: before tax] due"],
    ["a text box, once", String.raw`{\shp{\*\shpinst{\sp{\sn a}{\sv 1}}{\shptxt Box\par}}{\shprslt Box}}`, "Box"],
    [
      "a tick box",
      String.raw`{\field{\*\fldinst FORMCHECKBOX{\*\formfield{\ffres25\ffdefres1}}}{\fldrslt}} Yes`,
      "☑ Yes",
    ],
    ["binary data that holds a brace", String.raw` a{\pict\bin2 }}}b`, "ab"],
  ])("with %s", async (_what, body, text) => {
    expect(await textOf(rtfOf(body))).toBe(text);
  });

  test.each([
    [String.raw`HYPERLINK "https://a.example/x" \\l "terms"`, "here (https://a.example/x#terms)"],
    [String.raw`HYPERLINK \\o "tip" "https://a.example"`, "here (https://a.example)"],
    [String.raw`HYPERLINK \\n "https://a.example"`, "here (https://a.example)"],
    ["hyperlink https://a.example", "here (https://a.example)"],
    [String.raw`HYPERLINK \\l "_Toc1"`, "here"],
    ['HYPERLINK "#top"', "here"],
  ])("reads the link %s", async (code, text) => {
    expect(await textOf(rtfOf(String.raw`{\field{\*\fldinst ${code}}{\fldrslt here}}`))).toBe(text);
  });

  test.each([
    [String.raw` a{\shp{\*\shpinst{\sp{\sn pib}{\sv{\pict 00}}}}}`, "1 picture"],
    [String.raw`\ansicpg437 caf\'82`, "unknown symbol"],
    [" cut {short", "the file lacks"],
    ["{".repeat(5000), "nested too deeply"],
  ])("says what it leaves out (%#)", async (body, note) => {
    expect((await read(rtfOf(body))).note).toContain(note);
  });
});

describe("OpenDocument", () => {
  test("a plain file has no caveat", async () => {
    expect(await read(sample("a.odt"))).toEqual({ text: "hello", note: "" });
  });

  test("text after an empty element is kept", async () => {
    expect(await textOf(odtOf('<t:p>a<t:s t:c="2"/>b<t:bookmark/>c<t:tab/>d</t:p>'))).toBe("a  bc\td");
  });

  test("numbers of several levels go on after a paragraph", async () => {
    const style =
      '<t:list-style s:name="L"><t:list-level-style-number s:num-format="一, 二" s:num-suffix="、"/><t:list-level-style-number s:num-format="a" s:num-suffix=")"/></t:list-style>';
    const list = (inner, more = "") => `<t:list t:style-name="L"${more}><t:list-item>${inner}</t:list-item></t:list>`;
    const body = `${list(`<t:p>x</t:p>${list("<t:p>y</t:p>")}`)}<t:p>-</t:p>${list("<t:p>z</t:p>", ' t:continue-numbering="true"')}`;
    expect(await textOf(odtOf(body, style))).toBe("一、 x\na) y\n-\n二、 z");
  });

  test("a repeated cell keeps its columns, and cannot be repeated without end", async () => {
    const row = (times) =>
      `<t:table-row t:number-rows-repeated="${times}"><t:table-cell t:number-columns-repeated="${2 * times}"/><t:table-cell><t:p>7</t:p></t:table-cell></t:table-row>`;
    expect(await textOf(odtOf(`<t:table>${row(1)}</t:table>`))).toBe("\t\t7");
    expect(await textOf(odtOf(`<t:table>${row(1e9).repeat(500)}</t:table>`))).toBe("too_complex");
  });

  test("one with a password is refused", async () => {
    const file = zipOf({
      mimetype: "application/vnd.oasis.opendocument.text",
      "META-INF/manifest.xml": "<m:encryption-data/>",
    });
    expect(await textOf(file)).toBe("encrypted");
  });
});

test("a book's chapters come in the order of its spine", async () => {
  const book = zipOf({
    mimetype: "application/epub+zip",
    "META-INF/container.xml": '<rootfile full-path="b/book.opf"/>',
    "b/book.opf":
      '<item id="a" href="a%201.html"/><item id="b" href="b.html"/><itemref idref="b"/><itemref idref="a"/>',
    "b/a 1.html": "<title/><p>Second</p>",
    "b/b.html": "<p>First</p>",
  });
  expect(await textOf(book)).toBe("First\nSecond");
});

describe("a web page", () => {
  const PAGE = `<html><head><title>T</title><style>.old { text-decoration: line-through }</style></head><body>
    <p>Price <span class="old">1000</span> 800&nbsp;&euro;<span style="display:none">700</span> <a href="https://example.com/a">terms</a>
    <ol start="3"><li>Pay</ol><table><tr><td><table><tr><td rowspan="2">Q1<td>In<td>Out<tr><td><td>5</table></table>`;

  test("is read under an Office name", async () => {
    expect(await textOf(PAGE, "quote.doc")).toBe(
      "Price ~~1000~~ 800 €[hidden: 700] terms (https://example.com/a)\n3. Pay\nQ1\tIn\tOut\n\t\t5",
    );
  });

  test("stays source under its own name", async () => {
    expect(await textOf(PAGE, "quote.html")).toBe(PAGE);
  });

  test.each([
    ["in GBK", bytes('<html><meta charset="gb2312"><p>\xd6\xdc\xb1\xa8')],
    ["in UTF-16", Buffer.from("\ufeff<html><p>周报", "utf16le")],
    [
      "as one file",
      'MIME-Version: 1.0\nContent-Type: multipart/related; boundary="b"\n\n--b\nContent-Type: text/html; charset=utf-8\nContent-Transfer-Encoding: quoted-printable\n\n<p>=E5=91=A8=E6=8A=A5\n--b\nContent-Type: text/xml\n\n<xml/>\n--b--',
    ],
  ])("is read when it is saved %s", async (_how, file) => {
    expect(await read(file, "weekly.doc")).toEqual({ text: "周报", note: "" });
  });
});

describe("mail", () => {
  const attached = (name, content, type = "application/octet-stream") =>
    `Content-Type: ${type}\nContent-Disposition: attachment; filename="${name}"\nContent-Transfer-Encoding: base64\n\n${Buffer.from(content).toString("base64")}`;
  const mailOf = (...parts) =>
    `Subject: Hi\nContent-Type: multipart/mixed; boundary=b\n\n${parts.map((part) => `--b\n${part}\n`).join("")}--b--`;

  test("gives its headers, its body and an attached workbook", async () => {
    expect(await textOf(sample("mail.eml"), "mail.eml")).toMatch(
      /^From: a@example.com\nSubject: 报价确认\n\n报价是 1200 元，请确认。\n\n\[attachment: quote.xlsx\]\n\[sheet: /,
    );
  });

  test.each([
    [
      "GBK",
      "Subject: =?gb2312?B?1tyxqA==?=\nContent-Type: text/plain; charset=gb2312\n\n\xd6\xdc\xb1\xa8",
      "Subject: 周报\n\n周报",
    ],
    ["GBK that it does not name", "Subject: \xd6\xdc\xb1\xa8\r\n\r\n\xd6\xdc\xb1\xa8", "Subject: 周报\n\n周报"],
    [
      "GBK with a raw subject",
      "Subject: \xd6\xdc\xb1\xa8\r\nContent-Type: text/plain; charset=gbk\r\n\r\n\xd6\xdc",
      "Subject: 周报\n\n周",
    ],
    [
      "Big5",
      "To: A <a@example.com>\nContent-Type: text/plain; charset=big5\n\n\xb7\x7c\xc4\xb3",
      "To: A <a@example.com>\n\n會議",
    ],
    ["HTML alone", "Subject: Hi\nContent-Type: text/html\n\n<p><s>9</s> 8</p>", "Subject: Hi\n\n~~9~~ 8"],
  ])("in %s is decoded", async (_what, source, text) => {
    expect(await textOf(bytes(source), "a.eml")).toBe(text);
  });

  test("names the attachments that it cannot read", async () => {
    const { text, note } = await read(
      mailOf(attached("a.pdf", pdfOf("Total")), attached("b.bin", "\0\x01\x02"), attached("c.png", "x", "image/png")),
      "a.eml",
    );
    expect(text).toBe("Subject: Hi\n\n[attachment: a.pdf]\nTotal\n\n[attachment: b.bin]\n\n[attachment: c.png]");
    expect(note).toMatch(/1 picture.*Attachment b.bin: This kind of file cannot be read/);
  });

  test("stops at its limits on nesting and on attachments, and says so", async () => {
    const nested = [1, 2, 3, 4].reduce(
      (inner) => mailOf(attached("in.eml", inner, "message/rfc822")),
      "Subject: core\n\n",
    );
    const many = mailOf(...Array.from({ length: 21 }, (_, at) => attached(`${at}.txt`, at < 20 ? "text" : "core")));
    for (const source of [nested, many]) {
      const { text, note } = await read(source, "a.eml");
      expect(text).not.toContain("core");
      expect(note).toContain("at most 20 are read, in mail nested at most 3 deep");
    }
  });

  test("with more parts than any real mail has is refused", async () => {
    expect(await textOf(`${mailOf("\nx")}`.replace("--b--", "--b\n\nx\n".repeat(50_000)), "a.eml")).toBe("too_complex");
  });

  test("stays source under the name of a text file", async () => {
    expect(await textOf(mailOf("\nbody"), "headers.txt")).toBe(mailOf("\nbody"));
  });
});

describe("an archive", () => {
  test("gives its files and sizes, and says that they were not read", async () => {
    expect(await read(sample("pack.zip"))).toEqual({
      text: "file\tbytes\nquote.xlsx\t7034\na.txt\t5",
      note: expect.stringContaining("contents were not read"),
    });
  });

  test("from Chinese Windows has names in GBK", async () => {
    const file = bytes(
      zipOf({ "dir/": "", "dir/NAME.txt": "abc" }).toString("latin1").replaceAll("NAME", "\xd6\xdc\xb1\xa8"),
    );
    expect(await read(file)).toEqual({
      text: "file\tbytes\ndir/周报.txt\t3",
      note: expect.stringContaining("gb18030"),
    });
  });

  test("says how many files are beyond the limit", async () => {
    const { text, note } = await read(
      zipOf(Object.fromEntries(Array.from({ length: 2001 }, (_, at) => [`f${at}`, ""]))),
    );
    expect(text).toMatch(/\nf1999\t0$/);
    expect(note).toContain("first 2000 of its 2001");
  });
});

describe("fuzzed", () => {
  test.each(["terms.doc.gz", "terms.rtf.gz", "plan.ppt.gz"])(
    "%s with changed bytes gives text or a fault",
    async (name) => {
      const original = sample(name);
      // Most of such a file is padding or a preview.
      const places = [...original.keys()].filter((at) => original[at] !== 0 && original[at] !== 0xff);
      let readable = 0;
      const property = fc.asyncProperty(
        fc.array(fc.tuple(fc.nat(), fc.nat(255)), { minLength: 1, maxLength: 30, size: "max" }),
        async (changes) => {
          const file = Buffer.from(original);
          for (const [at, byte] of changes) file[places[at % places.length]] = byte;
          const { text, fault } = await parseFile(file);
          expect(fault === undefined ? text.trim() !== "" : FAULTS.includes(fault)).toBe(true);
          if (text) readable++;
        },
      );
      await fc.assert(property, { numRuns: 50 });
      expect(readable).toBeGreaterThan(10);
    },
  );

  test.each([
    [
      "RTF",
      (junk) => rtfOf(` first\\par ${junk}`),
      String.raw`{ } \cell \row \nestcell \nestrow \itap3 \intbl \cellx-9 \u-1 \uc9 \'ff \* \field \fldrslt \footnote \bin9 x`,
    ],
    [
      "OpenDocument",
      (junk) => odtOf(`<t:p>first</t:p>${junk}`),
      "< > <t:p> </t:p> <t:table> <t:table-row> <t:table-cell> <t:list> <t:list-item> <t:note> <d:page> <d:frame> <t:s/> x",
    ],
    [
      "HTML",
      (junk) => `<p>first</p>${junk}`,
      "< > <table> </table> <tr> <td> <td\tcolspan=1e9\trowspan=-1> <ol\tstart=x> <li> <style> { } <!-- &#0; <sup> x",
    ],
  ])("broken %s loses none of the text before it", async (_kind, fileOf, pieces) => {
    const junk = fc.array(fc.constantFrom(...pieces.split(" ")), { maxLength: 30, size: "max" });
    const property = fc.asyncProperty(junk, async (parts) => {
      expect(await textOf(fileOf(parts.join(" ")), "a.doc")).toMatch(/^first/);
    });
    await fc.assert(property, { numRuns: 300 });
  });
});
