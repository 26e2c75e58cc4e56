// The main job in a real OpenClaw gateway, with the fake server and a scripted model, all on loopback.
import { mkdtemp, rm, writeFile } from "node:fs/promises";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { z } from "zod";
import { Gateway } from "../harness/gateway.ts";
import { pack, PROJECT_ROOT } from "../harness/pack.ts";
import { describeError } from "../src/client/errors.ts";
import { labelOf, wordsOf } from "../src/client/payloads/payload-text.ts";
import { isAside, isProgressLine } from "../src/client/payloads/asides.ts";
import { PayloadType } from "../src/client/payloads/payload.ts";
import { writtenFile } from "../src/files/writing/write-file.ts";
import { FakeDmwork, type SentMessage } from "../src/testing/index.ts";
import { converse, DM, type Venue } from "./conversation.ts";
import { DOCUMENTS } from "./documents.ts";
import { drawTerminal } from "./picture.ts";
import { converseWithSources } from "./sources.ts";
import { converseSlowly } from "./waiting.ts";

const GROUPS: Readonly<Record<string, string>> = { Architecture: "g1", General: "g2" };
const ANSWER_MS = 120_000;

const buttonSchema = z.object({ id: z.string(), title: z.string() });
const cardSchema = z.object({
  card: z.object({ body: z.array(z.object({ actions: z.array(buttonSchema).default([]) })) }),
});

async function step<Value>(label: string, work: () => Promise<Value>): Promise<Value> {
  const startedAt = performance.now();
  process.stdout.write(`${label} `);
  const ticker = setInterval(() => process.stdout.write("."), 1000);
  try {
    return await work();
  } finally {
    clearInterval(ticker);
    console.log(` ${((performance.now() - startedAt) / 1000).toFixed(0)} s`);
  }
}

function venueIn(fake: FakeDmwork): Venue {
  const uidOf = (person: string): string => person.toLowerCase();
  const groupIdOf = (group: string): string => GROUPS[group] ?? group;
  const targetOf = (person: string, place: string): string =>
    place === DM ? `user:${uidOf(person)}` : `group:${groupIdOf(place)}`;
  let last: SentMessage | undefined;
  const next = async (person: string, place: string): Promise<string> => {
    const fits = ({ target, payload }: SentMessage): boolean => target === targetOf(person, place) && !isAside(payload);
    last = await fake.waitForSent(fits, { timeoutMs: ANSWER_MS });
    return (last.payload.type === PayloadType.FORWARD ? labelOf : wordsOf)(last.payload);
  };
  return {
    next,
    progress() {
      const message = fake.sent.findLast(({ payload }) => isProgressLine(payload));
      return message && wordsOf(fake.currentFrame(message));
    },
    press(person, title) {
      const buttons = cardSchema.parse(last?.payload).card.body.flatMap(({ actions }) => actions);
      fake.press(uidOf(person), last ?? "", buttons.find((button) => button.title === title)?.id ?? "");
    },
    post: (person, group, text) => void fake.post(uidOf(person), targetOf(person, group), text),
    uidOf,
    groupIdOf,
    remove: async (person, group) => fake.removeMember(groupIdOf(group), uidOf(person), { by: "olga" }),
    async ask(person, place, text) {
      fake.post(
        uidOf(person),
        targetOf(person, place),
        place === DM ? text : `@Pip ${text}`,
        place === DM ? {} : { mention: ["bot_a"] },
      );
      return next(person, place);
    },
  };
}

const fake = FakeDmwork.sample({ features: { cards: true } });
const folder = await mkdtemp(join(tmpdir(), "dmwork-demo-"));
let gateway: Gateway | undefined;
try {
  fake.addFriend("zed");
  const { message_id, message_seq } = fake.post("bob", "group:g2", "Let's move the release to Monday.");
  // A spreadsheet's CSV from a Chinese Windows, in GBK.
  const url = fake.addFile("chat/5f3a9c.csv", Buffer.from("cfeec4bf2cbdf0b6ee0d0ab7fecef1c6f72c3432303030", "hex"));
  fake.post("olga", "group:g1", { type: 8, url, name: "报价单.csv" });
  for (const [name, text] of Object.entries(DOCUMENTS)) {
    const { bytes } = await writtenFile(text, name);
    fake.post("olga", "group:g1", { type: 8, name, url: fake.addFile(`chat/7b21/${name}`, Buffer.from(bytes)) });
  }
  fake.post("olga", "group:g2", { type: 1, content: "同意", reply: { message_id, message_seq } });
  fake.post("ann", "group:g1____t7", "Who is going to look after the database migration?");
  fake.post("olga", "group:g1____t7", "Leave it with me. I'll be done by Wednesday.");
  await step("Starting the fake DMWork server", () => fake.listen());
  const tarball = await step("Packing the plugin", () => pack(folder));
  const host = (gateway = await step("Installing it into OpenClaw", () => Gateway.install(tarball)));
  await step("Starting the gateway", async () => {
    await host.configure({
      channels: { dmwork: { apiUrl: fake.apiUrl, botToken: fake.botToken, progressAfterMs: 3000 } },
    });
    await host.start();
    await host.connected("default");
  });
  const printed: string[] = [];
  const print = (line: string): void => {
    printed.push(line);
    console.log(line);
  };
  print("\nPip is the bot. Architecture has Olga and Ann; General has Bob too. Zed is in neither.\n");
  const venue = venueIn(fake);
  const faults: string[] = [];
  for (const part of [converse, converseWithSources, converseSlowly])
    faults.push(...(await part(venue, host.model, print)));
  const audit = host.log.match(/\[AUDIT\] dmwork-query \{.*\}/g) ?? [];
  console.log(audit.join("\n"));
  if (audit.filter((line) => line.includes('"denied"')).length !== 2)
    faults.push("The audit should show two refusals.");
  if (faults.length > 0) throw new Error(faults.join("\n"));
  if (process.argv.includes("--picture"))
    await writeFile(join(PROJECT_ROOT, "docs/demo.svg"), drawTerminal(printed.join("\n")));
  console.log("\nEvery answer was as expected.");
} catch (error) {
  console.error(`\nThe demo failed: ${describeError(error)}\n${gateway?.log.slice(-4000) ?? ""}`);
  process.exitCode = 1;
} finally {
  await Promise.all([gateway?.close(), fake.close(), rm(folder, { recursive: true, force: true })]);
}
