// The main job in a real OpenClaw gateway, with the fake server and a scripted model, all on loopback.
import { mkdtemp, rm, writeFile } from "node:fs/promises";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { parseArgs } from "node:util";
import { Gateway } from "../harness/gateway.ts";
import { pack, PROJECT_ROOT } from "../harness/pack.ts";
import type { Phrase } from "../src/access/phrases.ts";
import type { Locale } from "../src/access/rules.ts";
import { describeError } from "../src/client/errors.ts";
import { FIRST_SCENES } from "./first-scenes.ts";
import { LATER_SCENES } from "./later-scenes.ts";
import { drawTerminal, inTerminal, type Line } from "./picture.ts";
import { Stage } from "./stage.ts";
import { INTRODUCTION, teamServer } from "./team.ts";

const USAGE = `Usage: npm run demo -- [--zh] [--picture]
  --zh       Hold the conversation in Chinese. 用中文演示。
  --picture  Also redraw the README's picture from the first scenes.`;
const PICTURES = {
  en: { file: "docs/demo.svg", language: "en" },
  zh: { file: "docs/demo.zh-CN.svg", language: "zh-CN" },
};

function readArguments(): { locale: Locale; drawsPicture: boolean } {
  try {
    const flag = { type: "boolean", default: false } as const;
    const { zh, picture, help } = parseArgs({ options: { zh: flag, picture: flag, help: flag } }).values;
    if (!help) return { locale: zh ? "zh" : "en", drawsPicture: picture };
    console.log(USAGE);
    process.exit(0);
  } catch (error) {
    console.error(`${describeError(error)}\n${USAGE}`);
    process.exit(2);
  }
}

const { locale, drawsPicture } = readArguments();

async function step<Value>(label: Phrase, work: () => Promise<Value>): Promise<Value> {
  const startedAt = performance.now();
  process.stdout.write(`${label[locale]} `);
  const ticker = setInterval(() => process.stdout.write("."), 1000);
  try {
    return await work();
  } finally {
    clearInterval(ticker);
    console.log(` ${((performance.now() - startedAt) / 1000).toFixed(0)} s`);
  }
}

const fake = await teamServer(locale);
const folder = await mkdtemp(join(tmpdir(), "dmwork-demo-"));
let gateway: Gateway | undefined;
try {
  await step({ en: "Starting the fake DMWork server", zh: "启动模拟的 DMWork 服务器" }, () => fake.listen());
  const tarball = await step({ en: "Packing the plugin", zh: "打包插件" }, () => pack(folder));
  const host = (gateway = await step({ en: "Installing it into OpenClaw", zh: "安装到 OpenClaw" }, () =>
    Gateway.install(tarball),
  ));
  await step({ en: "Starting the gateway", zh: "启动网关" }, async () => {
    await host.configure({
      channels: { dmwork: { apiUrl: fake.apiUrl, botToken: fake.botToken, locale, progressAfterMs: 3000 } },
    });
    await host.start();
    await host.connected("default");
  });

  const shown: Line[][] = [];
  const stage = new Stage(fake, host.model, locale, (line) => {
    shown.at(-1)?.push(line);
    console.log(inTerminal(line));
  });
  const pictured = [async (): Promise<void> => stage.narrate(INTRODUCTION), ...FIRST_SCENES];
  for (const scene of [...pictured, ...LATER_SCENES]) {
    shown.push([]);
    console.log();
    await scene(stage);
  }
  const audit = host.log.match(/\[AUDIT\] dmwork-query \{.*\}/g) ?? [];
  console.log(`\n${audit.join("\n")}`);
  stage.check(audit.filter((line) => line.includes('"denied"')).length === 2, "The audit should show two refusals.");
  if (stage.faults.length > 0) throw new Error(stage.faults.join("\n"));
  const { file, language } = PICTURES[locale];
  if (drawsPicture) await writeFile(join(PROJECT_ROOT, file), drawTerminal(shown.slice(0, pictured.length), language));
  console.log(`\n${stage.say({ en: "Every answer was as expected.", zh: "所有回答都符合预期。" })}`);
} catch (error) {
  console.error(`\nThe demo failed: ${describeError(error)}\n${gateway?.log.slice(-4000) ?? ""}`);
  process.exitCode = 1;
} finally {
  await Promise.all([gateway?.close(), fake.close(), rm(folder, { recursive: true, force: true })]);
}
