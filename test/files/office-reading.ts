import { readFileSync } from "node:fs";
import fc from "fast-check";
import { readOffice } from "../../src/files/documents/office.ts";
import { type Extracted, failureOf, Unreadable } from "../../src/files/documents/outcome.ts";
import { Zip } from "../../src/files/documents/zip.ts";
import { zipOf } from "../support/office.ts";

export const sample = (name: string): Buffer => readFileSync(new URL(`samples/${name}`, import.meta.url));

/** A file's text or its fault, and what is said about it in English. */
export async function read(file: Buffer): Promise<{ text: string; note: string }> {
  try {
    const { text = "unsupported", caveats = [] } = (await readOffice(new Zip(file))) ?? {};
    return { text, note: caveats.map(({ en }) => en).join(" ") };
  } catch (error) {
    const { fault, reason } = failureOf(error);
    return { text: fault, note: reason?.en ?? "" };
  }
}

/** Gives nothing for a stated fault, and throws any other error. */
export function readParts(parts: Record<string, string>): Promise<Extracted | undefined> {
  return readOffice(new Zip(zipOf(parts))).catch((error: unknown) => {
    if (error instanceof Unreadable) return undefined;
    throw error;
  });
}

/** Each link is an id, a kind and a target. */
export function links(...all: string[][]): string {
  const tags = all.map(([id, kind, target]) => `<Relationship Id="${id}" Type="urn:x/${kind}" Target="${target}"/>`);
  return `<Relationships>${tags.join("")}</Relationships>`;
}

const ODD_VALUES = ["", "0", "1", "-1", "9", "99999999999", "1e999", "x", "__proto__", "%9%1"];

/** The same parts, with a few of their tags dropped, repeated, moved or given odd values. */
export function mangled(parts: Record<string, string>): fc.Arbitrary<Record<string, string>> {
  const edit = fc.tuple(fc.noBias(fc.nat()), fc.noBias(fc.nat()), fc.nat(2), fc.constantFrom(...ODD_VALUES));
  return fc.array(edit, { minLength: 1, maxLength: 8 }).map((edits) => {
    const tags = Object.entries(parts).flatMap(([path, xml]) => xml.split(/(?=<)/).map((text) => ({ path, text })));
    for (const [at, other, kind, value] of edits) {
      const tag = tags[at % tags.length]!;
      const changed = ["", tag.text + tags[other % tags.length]!.text, tag.text.replace(/"[^"]*"/g, `"${value}"`)];
      tag.text = changed[kind]!;
    }
    const result: Record<string, string> = {};
    for (const { path, text } of tags) result[path] = (result[path] ?? "") + text;
    return result;
  });
}

/** The same file, with a few of its bytes changed. */
export function corrupted(original: Buffer): fc.Arbitrary<Buffer> {
  return fc.array(fc.tuple(fc.nat(), fc.nat(255)), { minLength: 1, maxLength: 4 }).map((changes) => {
    const file = Buffer.from(original);
    for (const [at, byte] of changes) file[at % file.length] = byte;
    return file;
  });
}
