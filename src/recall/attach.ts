import type { RecallCallOptions } from "../access/call.ts";
import type { DmworkClient } from "../client/client.ts";
import type { Message } from "../client/message.ts";
import type { ReadRequest } from "../history/read-request.ts";
import type { SearchRequest } from "../search/request.ts";
import { readRecallOptions, type RecallOptions } from "./options.ts";
import { assemble } from "./parts.ts";
import { type Recall, recallOver } from "./recall.ts";

/** What recall needs of a `DmworkBot`. */
interface RunningBot {
  client: DmworkClient;
  observe(observer: (message: Message) => void): unknown;
  use(companion: { start: (report: (error: unknown) => void) => void; close: () => Promise<void> }): unknown;
}

/**
 * Gives a `DmworkBot` its recall, which hears all that the bot hears, starts once it is connected and closes when it
 * stops. Background failures go to the bot's `catch`. `audience` is `"everyone"` by default, because a bot answers
 * where it was asked: in a group it then reads only what all the members may.
 *
 * @example
 * const recall = attachRecall(bot, { stateDir: "state" });
 * bot.command("find", async ({ asker, args, reply }) => {
 *   const found = await recall.search({ ...asker, query: args });
 *   await reply(found.ok ? `${found.data.count} found.` : found.error);
 * });
 */
export function attachRecall(bot: RunningBot, options: Omit<RecallOptions, "client"> = {}): Recall {
  let reportToBot: ((error: unknown) => void) | undefined;
  const whole: RecallOptions = {
    ...options,
    client: bot.client,
    audience: options.audience ?? "everyone",
    onError: options.onError ?? ((error) => reportToBot?.(error)),
  };
  const settings = readRecallOptions(whole);
  // It is made as late as possible, so that it knows who the bot is and finds the server up.
  let made: Required<Recall> | undefined;
  let isClosed = false;
  const current = (): Required<Recall> => (made ??= recallOver(assemble(settings)));
  const close = async (): Promise<void> => {
    if (!made) return;
    isClosed = true;
    await made.close();
  };
  bot.observe((message) => current().observe(message));
  bot.use({
    start(report) {
      reportToBot = report;
      if (!made || isClosed) made = recallOver(assemble(settings));
      isClosed = false;
    },
    close,
  });
  return {
    locale: settings.locale,
    opensFiles: settings.files,
    // The overloads only say which kind of data each kind of request gets.
    read: ((request: ReadRequest, given?: RecallCallOptions) => current().read(request, given)) as Recall["read"],
    search: ((request: SearchRequest, given?: RecallCallOptions) =>
      current().search(request, given)) as Recall["search"],
    checkSources: (request, given) => current().checkSources(request, given),
    observe: (message) => current().observe(message),
    close,
  };
}
