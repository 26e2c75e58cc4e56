import { randomUUID } from "node:crypto";
import type { Message } from "../../client/message.ts";
import { PROGRESS_FIELD, PROGRESS_TEXT } from "../../client/payloads/asides.ts";
import type { Phrase } from "../../recall/options.ts";
import { pause } from "../../util/deadline.ts";
import type { Bot } from "../bot.ts";
import { isCardRefusal } from "../cards/card-state.ts";
import { line } from "../cards/render.ts";
import { ENDED, endProgress, type ProgressRecord, runningProgress, saveProgress, showProgress } from "./records.ts";

/** The server's docs ask for two to five seconds between frames. */
const FRAME_MS = 4000;

/** A frame cannot be taken back from those who saw it, so it shows only these, and nothing that a model wrote. */
const STEPS: readonly (readonly [RegExp, Phrase])[] = [
  [/^dmwork_read$/, { zh: "正在查阅消息…", en: "Reading messages…" }],
  [/^dmwork_search$/, { zh: "正在搜索消息…", en: "Searching messages…" }],
  [/^web_(?:search|fetch)$|^browser$/, { zh: "正在查询网页…", en: "Looking on the web…" }],
  [
    /^(?:exec|process|read|write|edit|apply_patch)$/,
    { zh: "正在处理文件或命令…", en: "Working with files or commands…" },
  ],
];
const WAITING: Phrase = { zh: "等待回答…", en: "Waiting for an answer…" };

function elapsed(ms: number): Phrase {
  const [minutes, seconds] = [Math.floor(ms / 60_000), Math.floor(ms / 1000) % 60];
  return minutes > 0
    ? { zh: `${minutes} 分 ${seconds} 秒`, en: `${minutes} min ${seconds} s` }
    : { zh: `${seconds} 秒`, en: `${seconds} s` };
}

/** One message that shows how a long turn is getting on. A failure here is logged, and never reaches the turn. */
export class Progress {
  readonly #bot: Bot;
  readonly #question: Message;
  readonly #isWaiting: () => boolean;
  readonly #startedAt = Date.now();
  readonly #over = new AbortController();
  readonly #shown: Promise<void>;
  #step: Phrase = PROGRESS_TEXT;
  #isAnswered = false;

  /** `isWaiting` says whether the turn has put a question to its sender. */
  constructor(bot: Bot, question: Message, isWaiting: () => boolean) {
    this.#bot = bot;
    this.#question = question;
    this.#isWaiting = isWaiting;
    this.#shown = bot.settings.progressAfterMs > 0 ? this.#show().catch(bot.report) : Promise.resolve();
  }

  noteTool(name = ""): void {
    this.#step = STEPS.find(([pattern]) => pattern.test(name))?.[1] ?? PROGRESS_TEXT;
  }

  /** Keeps a progress message from appearing under the answer. */
  noteAnswer(): void {
    this.#isAnswered = true;
  }

  end(): Promise<void> {
    this.#over.abort();
    return this.#shown;
  }

  async #show(): Promise<void> {
    const [bot, over] = [this.#bot, this.#over.signal];
    await pause(bot.settings.progressAfterMs, over);
    // Someone who is reading a question needs no progress, and then gets the same quiet time again.
    while (this.#isWaiting() && !over.aborted) await pause(bot.settings.progressAfterMs, over);
    const asCard = !over.aborted && (await bot.cards.areOn());
    if (over.aborted || this.#isAnswered) return;
    const record: ProgressRecord = { v: 1, id: randomUUID(), target: this.#question.target, at: Date.now() };
    const text = (phrase: Phrase): string => `${bot.say(phrase)} · ${bot.say(elapsed(Date.now() - this.#startedAt))}`;
    saveProgress(bot, record);
    runningProgress().add(record.id);
    try {
      record.sent = await this.#send(record.id, asCard);
      saveProgress(bot, record);
      while (!over.aborted) {
        await showProgress(bot, record, text(this.#isWaiting() ? WAITING : this.#step)).catch(bot.report);
        await pause(FRAME_MS, over);
      }
      await endProgress(bot, record, text(ENDED));
    } finally {
      runningProgress().delete(record.id);
    }
  }

  async #send(id: string, asCard: boolean): Promise<ProgressRecord["sent"]> {
    const { outlet } = this.#bot;
    const [text, options] = [this.#bot.say(PROGRESS_TEXT), { fields: { [PROGRESS_FIELD]: id } }];
    const cardId = asCard
      ? await outlet.sendCard(this.#question, { body: [line(text)] }, options).catch((error: unknown) => {
          if (!isCardRefusal(error)) throw error;
        })
      : undefined;
    const caption = { for: this.#question.from_uid };
    const messageId = cardId ?? (await outlet.send(this.#question, text, { ...options, caption }));
    return { messageId, isCard: cardId !== undefined };
  }
}
