import { expect, onTestFinished, vi } from "vitest";
import { DmworkBot } from "../../src/index.ts";
import { QUICK, startFake, until } from "../realtime/harness.ts";

export const CARD = { actions: ["go", "other"].map((id) => ({ type: "Action.Submit", id, title: id })) };
export const echo = ({ text, reply }) => reply(text);

export async function setUp(options) {
  const fake = await startFake({ features: { cards: true }, ...options });
  const newBot = () => new DmworkBot({ apiUrl: fake.apiUrl, botToken: fake.botToken, retries: 0 });
  const start = async (bot, more) => {
    const connected = Promise.withResolvers();
    const onStatus = ({ type }) => type === "caught_up" && connected.resolve();
    const ended = bot.start({ onStatus, timing: { ...QUICK, openPollMs: 5, idlePollMs: 5 }, ...more });
    onTestFinished(() => bot.stop({ signal: AbortSignal.abort() }));
    await Promise.race([connected.promise, ended]);
    return { ended };
  };
  const dm = (from, text, more) => fake.post(from, "user:bot_a", text, more);
  const next = async (target) =>
    (await fake.waitForSent((sent) => sent.target === (target ?? sent.target) && !sent.payload.bot_caption)).text;
  return { fake, bot: newBot(), newBot, start, dm, next };
}

/** A message handler that echoes, and holds "slow" until it is released. */
export function holding() {
  const [entered, gate, seen] = [Promise.withResolvers(), Promise.withResolvers(), []];
  const handler = async ({ text = "slow", reply }) => {
    seen.push(text);
    if (text === "slow") await (entered.resolve(), gate.promise);
    await reply(text);
  };
  return { handler, seen, entered: entered.promise, release: gate.resolve };
}

export function heardBy(bot) {
  const heard = [];
  bot.observe(({ payload }) => heard.push(payload.content ?? payload.cmd));
  return (text) => until(() => expect(heard).toContain(text));
}

export function logged() {
  const spy = vi.spyOn(console, "error").mockImplementation(() => undefined);
  onTestFinished(() => spy.mockRestore());
  return spy;
}
