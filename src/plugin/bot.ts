import type { OpenClawConfig } from "openclaw/plugin-sdk/channel-core";
import { DmworkClient } from "../client/client.ts";
import { describeError } from "../client/errors.ts";
import type { Message } from "../client/message.ts";
import { isAppToken } from "../client/options.ts";
import { createInternalRecall, formatAuditLine, type InternalRecall } from "../recall/internal.ts";
import type { Phrase } from "../recall/options.ts";
import { CardState } from "./cards/card-state.ts";
import { resolveAccount, usable, type UsableAccount } from "./config/accounts.ts";
import { embeddingsOf } from "./config/embeddings.ts";
import { recallRulesByGroup } from "./config/groups.ts";
import { type Log, logAudit, logFor } from "./log.ts";
import { ShownFiles } from "./media/shown-files.ts";
import { Outlet } from "./outbound/outlet.ts";
import { processWide } from "../util/process-wide.ts";
import { ScheduleStore } from "./schedules/store.ts";
import { type Identity, stateDirOf, storedIdentity } from "./state.ts";

/** How long a reply waits for a server that is down. Nobody else would send it again. */
export const REPLY_SETTLE_MS = 300_000;

export function clientFor({ settings: { apiUrl, botToken } }: UsableAccount): DmworkClient {
  return new DmworkClient({ apiUrl, botToken });
}

export function isApp({ settings }: UsableAccount): boolean {
  return isAppToken(settings.botToken);
}

/** One account at work: its client, its recall and what is known of its identity. */
export class Bot {
  readonly account: UsableAccount;
  readonly settings: UsableAccount["settings"];
  readonly client: DmworkClient;
  readonly outlet: Outlet;
  /** Unknown until the account has started once. */
  readonly identity: Identity | undefined;
  readonly recall: InternalRecall;
  readonly cards: CardState;
  readonly schedules: ScheduleStore;
  readonly log: Log;
  readonly shownFiles = new ShownFiles();

  /** Logs a failure that the work can go on without. After `close` it logs nothing, since closing aborts work. */
  readonly report = (error: unknown): void => {
    if (!this.#isClosed) this.log.warn(describeError(error));
  };
  #isClosed = false;

  /** A bot without `live` serves one call, and does nothing in the background. */
  constructor(account: UsableAccount, live?: { client: DmworkClient; identity: Identity }) {
    const { accountId, settings } = account;
    this.account = account;
    this.settings = settings;
    this.client = live?.client ?? clientFor(account);
    this.identity = live?.identity ?? storedIdentity(account);
    this.log = logFor(accountId);
    this.recall = createInternalRecall({
      ...settings.recall,
      // Under "ask" the policy is that of "everyone", and each call brings the sources that its asker has agreed to.
      audience: settings.recall.audience === "requester" ? "requester" : "everyone",
      groups: recallRulesByGroup(settings),
      client: this.client,
      ownerUid: this.identity?.ownerUid,
      botId: this.identity?.botId,
      search: { ...settings.search, embeddings: embeddingsOf(settings.search.embeddings) },
      stateDir: stateDirOf(accountId),
      accountId,
      locale: settings.locale,
      cdnUrl: settings.cdnUrl,
      files: true,
      mediaMaxMb: settings.mediaMaxMb,
      mediaOrigins: settings.mediaOrigins,
      preload: live !== undefined && !isApp(account),
      audit: (record) => logAudit(formatAuditLine(record)),
      onError: this.report,
    });
    this.outlet = new Outlet({
      client: this.client,
      apiUrl: settings.apiUrl,
      botId: this.identity?.botId,
      directory: this.recall.directory,
      say: (phrase) => this.say(phrase),
    });
    this.cards = new CardState(this.client, this.outlet, this.recall);
    this.schedules = new ScheduleStore(accountId);
  }

  say(phrase: Phrase): string {
    return phrase[this.settings.locale];
  }

  /** Posts one of the plugin's own phrases in a message's conversation. A failure is logged, and does not throw. */
  async tell(message: Message, phrase: Phrase, signal?: AbortSignal): Promise<void> {
    const options = { signal, settleMs: REPLY_SETTLE_MS, caption: { for: message.from_uid } };
    await this.outlet.send(message, this.say(phrase), options).catch(this.report);
  }

  close(): Promise<void> {
    this.#isClosed = true;
    return this.recall.close();
  }
}

/** The accounts that this process is running, by state directory. Check one against the config before using it, as `withBot` does. */
export function runningBots(): Map<string, Bot> {
  return processWide("running-bots", () => new Map<string, Bot>(), 10);
}

/** Lends the account's running bot, or else makes one for this call, as a command line must. */
export async function withBot<Value>(
  cfg: OpenClawConfig,
  accountId: string | null | undefined,
  work: (bot: Bot) => Promise<Value>,
): Promise<Value> {
  const account = usable(resolveAccount(cfg, accountId));
  const running = runningBots().get(stateDirOf(account.accountId));
  if (running && JSON.stringify(running.settings) === JSON.stringify(account.settings)) return work(running);
  const bot = new Bot(account);
  try {
    return await work(bot);
  } finally {
    await bot.close();
  }
}
