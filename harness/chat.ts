import { z } from "zod";
import { wordsOf } from "../src/client/payloads/payload-text.ts";
import type { FakeDmwork, PostedMessage, PostOptions, SentMessage } from "../src/testing/index.ts";
import type { Gateway } from "./gateway.ts";
import { eventually } from "./loopback.ts";
import type { Prompt, Script, Step } from "./model.ts";

export interface AskOptions extends PostOptions {
  /** The bot to address. Default `bot_a`. */
  bot?: string;
}

/** A question that has been scripted. Its cue and its answer are unique, so no other turn can pass for it. */
export interface Question {
  cue: string;
  answer: string;
  prompts: () => Prompt[];
  /** Waits until the model has been asked. */
  started: () => Promise<Prompt>;
  /** Waits for the answer in the chat. */
  answered: () => Promise<Answered>;
}

export interface Answered {
  reply: SentMessage;
  /** The turn's last request to the model. */
  prompt: Prompt;
  /** Each tool's result, out of Tool Search's envelope and parsed where it is JSON. */
  results: unknown[];
}

const envelopeSchema = z.object({ result: z.object({ content: z.array(z.object({ text: z.string() })) }) });

function parsed(text: string): unknown {
  try {
    const value: unknown = JSON.parse(text);
    const inner = envelopeSchema.safeParse(value).data?.result.content[0]?.text;
    return inner === undefined ? value : parsed(inner);
  } catch {
    return text;
  }
}

/** Whether this is the plugin's own request for a person's yes. */
export function asksForYes({ payload }: SentMessage): boolean {
  return /Reply 1 or "yes"|回复 1 或/.test(wordsOf(payload));
}

/** People talking to a gateway's bots through the fake server. */
export class Chat {
  readonly #fake: FakeDmwork;
  readonly #gateway: Gateway;
  #count = 0;

  constructor(fake: FakeDmwork, gateway: Gateway) {
    this.#fake = fake;
    this.#gateway = gateway;
  }

  /** The model takes the steps in order, and then answers. A step that is text is put before the answer. */
  script(...steps: (Step | Script)[]): Question {
    const number = ++this.#count;
    const [cue, answer] = [`question-${number}?`, `answer-${number}.`];
    const { model } = this.#gateway;
    model.when(cue, async (prompt) => {
      const next = steps[prompt.results.length] ?? "";
      const step = typeof next === "function" ? await next(prompt) : next;
      return typeof step === "string" ? `${step}\n${answer}`.trimStart() : step;
    });
    const prompts = (): Prompt[] => model.prompts.filter((prompt) => prompt.cue === cue);
    const started = (): Promise<Prompt> => this.#withLog(eventually(`the turn of ${cue}`, () => prompts().at(-1)));
    const answered = async (): Promise<Answered> => {
      const reply = await this.#withLog(
        eventually(answer, () => this.#fake.sent.find(({ text }) => text?.includes(answer))),
      );
      const prompt = await started();
      return { reply, prompt, results: prompt.results.map(parsed) };
    };
    return { cue, answer, prompts, started, answered };
  }

  /** Posts to the bot: in a group with a mention, or, where `where` is `"dm"`, in private. */
  say(from: string, where: string, text: string, { bot = "bot_a", ...options }: AskOptions = {}): PostedMessage {
    if (where === "dm") return this.#fake.post(from, `user:${bot}`, text, options);
    return this.#fake.post(from, where, `@${bot} ${text}`, { mention: [bot], ...options });
  }

  ask(from: string, where: string, ...steps: (Step | Script)[]): Promise<Answered> {
    const question = this.script(...steps);
    this.say(from, where, question.cue);
    return question.answered();
  }

  /** Like `ask`, for a turn that needs the person's yes. */
  askAndAgree(from: string, where: string, ...steps: (Step | Script)[]): Promise<Answered> {
    return this.agreeing(from, this.ask(from, where, ...steps));
  }

  /** The person says yes to whatever the plugin asks until `waiting` is over. */
  async agreeing<Value>(from: string, waiting: Promise<Value>): Promise<Value> {
    let next = this.#fake.sent.length;
    const timer = setInterval(() => {
      for (const { bot, target, message_id } of this.#fake.sent.slice(next).filter(asksForYes)) {
        const place = target.startsWith("user:") ? `user:${bot}` : target;
        this.#fake.post(from, place, { type: 1, content: "yes", reply: { message_id } });
      }
      next = this.#fake.sent.length;
    }, 50);
    return waiting.finally(() => clearInterval(timer));
  }

  #withLog<Value>(waiting: Promise<Value>): Promise<Value> {
    return waiting.catch((error: unknown) => {
      const sent = this.#fake.sent.slice(-3).map(({ target, text }) => `${target}: ${text}`);
      throw new Error(
        `${String(error)}\nLast sent:\n${sent.join("\n")}\nGateway log:\n${this.#gateway.log.slice(-3000)}`,
      );
    });
  }
}
