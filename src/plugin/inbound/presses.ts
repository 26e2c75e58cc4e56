import { questionGatewayRuntime } from "openclaw/plugin-sdk/question-gateway-runtime";
import type { Press } from "../../client/server-event.ts";
import { readTarget } from "../../client/target.ts";
import { Serial } from "../../util/serial.ts";
import { quote } from "../../util/text.ts";
import { askerOfPress } from "../asker.ts";
import { buttonDataSchema, type Choice } from "../cards/choices.ts";
import { chosen, TOO_LATE } from "../cards/questions.ts";
import { turnsOf } from "../turn-state.ts";
import { standInMessage, newestSeqIfOpen } from "./stand-in.ts";
import type { Pipeline } from "./pipeline.ts";
import type { RunningAccount } from "./running-account.ts";

function textOf(choice: Exclude<Choice, { kind: "answer" | "confirm" }>): string {
  if (choice.kind === "command") return choice.command;
  const value = choice.value === undefined ? "" : `, whose value is ${JSON.stringify(choice.value)}`;
  return `[Pressed the button ${JSON.stringify(choice.label)} of your card${value}.]`;
}

/** Acts on the presses of the plugin's own cards. The first that counts settles its card. */
export class Presses {
  readonly #running: RunningAccount;
  readonly #pipeline: Pipeline;
  readonly #byCard = new Serial();

  constructor(running: RunningAccount, pipeline: Pipeline) {
    this.#running = running;
    this.#pipeline = pipeline;
  }

  /** Resolves once the press can no longer be lost. If it throws, the server keeps the press for another try. */
  take(press: Press): Promise<void> {
    return this.#byCard.run(press.message_id, () => this.#act(press));
  }

  async #act(press: Press): Promise<void> {
    const { bot, config, signal } = this.#running;
    const { message_id: cardId, inputs } = press;
    const [data, asker, channel] = [
      buttonDataSchema.safeParse(press.data).data,
      askerOfPress(press),
      readTarget(press),
    ];
    const choice = data?.choices[data.input === undefined ? 0 : Number.parseInt(inputs[data.input] ?? "", 10)];
    if (!data || !choice || !asker || !channel || bot.cards.isSettled(cardId)) return;
    if ((data.for ?? asker.uid) !== asker.uid)
      return bot.log.info(`a press of card ${cardId} is ignored: ${quote(asker.uid)} was not asked`);
    const settle = (isInTime: boolean): Promise<void> =>
      bot.cards.settle(channel, cardId, bot.say(isInTime ? chosen(choice.label) : TOO_LATE)).catch(bot.report);
    if (Date.now() > data.until) return settle(false);

    if (choice.kind === "confirm") {
      const open = turnsOf(bot, asker.uid).find(({ confirmation }) => confirmation?.id === choice.id)?.confirmation;
      // The turn that waits settles the card itself.
      return open ? open.answer(choice.isYes) : settle(false);
    }
    if (choice.kind === "answer") {
      const { questionId, option: optionValue } = choice;
      const answer = { cfg: config(), questionId, optionValue, senderId: asker.uid };
      const { status } = await questionGatewayRuntime.resolveOption({
        ...answer,
        authorize: () => data.for === asker.uid,
      });
      return settle(status === "answered");
    }
    const newest = await newestSeqIfOpen(bot, channel, signal);
    if (newest === undefined) return;
    const standIn = { id: `press-${cardId}`, text: textOf(choice), seq: newest + 1, spaceId: press.space_id };
    const admitted = await this.#pipeline.admitStandIn(standInMessage(asker, channel, { kind: "press", ...standIn }));
    if (!admitted) return;
    await settle(true);
    await new Promise<void>((resolve, reject) => {
      void this.#pipeline
        .runStandIn(admitted, resolve)
        .then(() => reject(new Error("The account stopped before the press had its turn.")));
    });
  }
}
