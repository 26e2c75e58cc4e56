import { z } from "zod";
import type { ScriptedModel } from "../harness/model.ts";
import type { Phrase } from "../src/access/phrases.ts";
import type { Locale } from "../src/access/rules.ts";
import { isAside, isProgressLine } from "../src/client/payloads/asides.ts";
import { wordsOf } from "../src/client/payloads/payload-text.ts";
import { PayloadType } from "../src/client/payloads/payload.ts";
import type { FakeDmwork, SentMessage } from "../src/testing/index.ts";
import type { Line } from "./picture.ts";
import { BOT, type Group, NAMES, type Person } from "./team.ts";

/** A group, or the person's private chat with the bot. */
export type Place = Group | "dm";
export type Scene = (stage: Stage) => Promise<void>;

const ANSWER_MS = 120_000;

const buttonSchema = z.object({ id: z.string(), title: z.string() });
const cardSchema = z.object({
  card: z.object({ body: z.array(z.object({ actions: z.array(buttonSchema).default([]) })) }),
});

const targetOf = (person: Person, place: Place): string => (place === "dm" ? `user:${person}` : `group:${place}`);

/** The chat as the demo's people use it, in one language. It shows what is said, and keeps what went wrong. */
export class Stage {
  readonly faults: string[] = [];
  readonly fake: FakeDmwork;
  readonly model: ScriptedModel;
  readonly locale: Locale;
  readonly #show: (line: Line) => void;
  #last: SentMessage | undefined;

  constructor(fake: FakeDmwork, model: ScriptedModel, locale: Locale, show: (line: Line) => void) {
    this.fake = fake;
    this.model = model;
    this.locale = locale;
    this.#show = show;
  }

  say(phrase: Phrase): string {
    return phrase[this.locale];
  }

  narrate(phrase: Phrase): void {
    this.#show({ speaker: "", text: this.say(phrase), tone: "aside" });
  }

  /** Writes in a group, and not to the bot. */
  post(person: Person, group: Group, text: Phrase): void {
    this.#showPerson(person, group, text);
    this.fake.post(person, `group:${group}`, this.say(text));
  }

  /** Writes to the bot, in private or with a mention in a group. */
  ask(person: Person, place: Place, text: Phrase): void {
    if (place === "dm") {
      this.#showPerson(person, place, text);
      this.fake.post(person, targetOf(person, place), this.say(text));
      return;
    }
    const mentioning = { en: `@${NAMES[BOT].en} ${text.en}`, zh: `@${NAMES[BOT].zh} ${text.zh}` };
    this.#showPerson(person, place, mentioning);
    this.fake.post(person, targetOf(person, place), this.say(mentioning), { mention: [BOT] });
  }

  /** Presses a button of the bot's last message, which is in that group. */
  press(person: Person, group: Group, title: Phrase): void {
    this.#showPerson(person, group, { en: `(presses ${title.en})`, zh: `（点击“${title.zh}”）` });
    const buttons = cardSchema.parse(this.#last?.payload).card.body.flatMap(({ actions }) => actions);
    this.fake.press(person, this.#last ?? "", buttons.find((it) => it.title === this.say(title))?.id ?? "");
  }

  /** Waits for the bot's next message there, and shows it. It must have each of the expected texts. */
  async hear(person: Person, place: Place, expected: Phrase[], tone: Line["tone"] = "bot"): Promise<string> {
    const fits = ({ target, payload }: SentMessage): boolean => target === targetOf(person, place) && !isAside(payload);
    this.#last = await this.fake.waitForSent(fits, { timeoutMs: ANSWER_MS });
    const { payload } = this.#last;
    const label = payload.type === PayloadType.FORWARD ? this.say({ en: "(forwarded) ", zh: "（转发原文）" }) : "";
    const text = label + wordsOf(payload).replace(/^```$/gm, "").replace(/\n+/g, "\n").trim();
    this.showBot(text, tone);
    for (const part of expected)
      this.check(text.includes(this.say(part)), `"${text}" should have "${this.say(part)}".`);
    return text;
  }

  showBot(text: string, tone: Line["tone"] = "bot"): void {
    this.#show({ speaker: this.say(NAMES[BOT]), text, tone });
  }

  /** What the newest progress message shows now. */
  progress(): string {
    const message = this.fake.sent.findLast(({ payload }) => isProgressLine(payload));
    return message ? wordsOf(this.fake.currentFrame(message)) : "";
  }

  check(holds: boolean, fault: string): void {
    if (!holds) this.faults.push(fault);
  }

  #showPerson(person: Person, place: Place, text: Phrase): void {
    const [who, where] = [NAMES[person], place === "dm" ? { en: "DM", zh: "私信" } : NAMES[place]];
    const speaker = this.say({ en: `${who.en} (${where.en})`, zh: `${who.zh}（${where.zh}）` });
    this.#show({ speaker, text: this.say(text), tone: "person" });
  }
}
