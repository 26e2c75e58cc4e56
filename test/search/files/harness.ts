import { assert } from "vitest";
import { parseTarget } from "../../../src/client/target.ts";
import { contentsOf } from "../../../src/history/whole.ts";
import { cutText } from "../../../src/search/text/file-passages.ts";
import { ANN, dataOf } from "../../recall/harness.ts";
import { eventually, filled, indexing, world } from "../harness.ts";

/** A server whose files the tests know the text of. */
export function library(options = {}) {
  const fake = world(options);
  const texts = new Map();
  const fileOf = (name, content) => {
    const url = fake.addFile(`chat/${texts.size}/${name}`, content);
    texts.set(`/chat/${texts.size}/`, content);
    return { type: 8, name, url };
  };
  const share = (name, content, { target = "group:g1", from = "olga", marks = {}, ...more } = {}) =>
    fake.post(from, target, { ...fileOf(name, content), ...marks }, more);
  const textAt = (url) => texts.get(/\/chat\/\d+\//.exec(url)[0]);
  const downloads = () => fake.requestsTo("getObject").map(({ path }) => decodeURI(path.split("/").at(-1)));
  return { fake, fileOf, share, textAt, downloads };
}

export const filesOf = async ({ parts }) => (await parts.search.admin.status()).files;

/** A recall that reads files in the background, as the plugin's does. */
export function reading(fake, { search, ...options } = {}) {
  return indexing(fake, { files: true, search: { files: true, ...search }, ...options });
}

export async function allRead(opened) {
  await filled(opened);
  await eventually(async () => assert.equal((await filesOf(opened)).waiting, 0));
  return opened;
}

/** The same index, with the files' text put in directly, since a process for each would make many files slow. */
export async function withTexts({ fake, textAt }, { stateOf = () => "read", ...options } = {}) {
  const filler = indexing(fake, options);
  await filled(filler);
  await filler.recall.close();
  const opened = reading(fake, { ...options, stateDir: filler.stateDir, preload: false });
  const { sources, search: service } = opened.parts;
  for (let carrier; (carrier = await service.indexer.file.call("takeCarrier"));) {
    const page = await sources.client.historyPage(parseTarget(carrier.target), { after: carrier.seq - 1, limit: 1 });
    const { text, files } = contentsOf(sources, page.messages[0]);
    const [{ name, url }] = files;
    const file = { name, url, offset: text.length, toEmbed: 0, ...(await cutText(name, textAt(url), sources.signal)) };
    await service.indexer.file.call("addFiles", carrier, [file], stateOf(carrier));
  }
  return opened;
}

export const search = async ({ recall }, args) => dataOf(await recall.search({ ...ANN, ...args }));
export const namesFound = async (opened, args) =>
  (await search(opened, args)).messages.map(({ fileName, content }) => fileName ?? content);

/** Sentences that have none of the words that the tests look for. */
export const filler = (count) =>
  Array.from({ length: count }, (_, at) => `Paragraph ${at} is plain padding.`).join("\n");
