import { z } from "zod";
import type { DmworkClient } from "../../client/client.ts";
import { DmworkCardError, hasErrorCode } from "../../client/errors.ts";
import type { Channel } from "../../client/target.ts";
import type { InternalRecall } from "../../recall/internal.ts";
import type { Outlet } from "../outbound/outlet.ts";
import { line } from "./render.ts";

const PROFILE_MS = 60_000;
const MAX_REMEMBERED = 1000;

const nodeSchema = z.looseObject({ type: z.string() });
const sentSchema = z.object({
  card: z.object({ body: z.array(nodeSchema.extend({ actions: z.array(nodeSchema).optional() })) }),
});

/** Whether the server will not take this card, so that its text should be sent in its place. */
export function isCardRefusal(error: unknown): boolean {
  const codes = ["card_invalid", "card_disabled", "payload_too_large", "request_invalid", "unsupported"] as const;
  return error instanceof DmworkCardError || hasErrorCode(error, ...codes);
}

function remember<Value>(map: Map<string, Value>, key: string, value: Value): void {
  map.set(key, value);
  const [oldest = ""] = map.keys();
  if (map.size > MAX_REMEMBERED) map.delete(oldest);
}

/** What one account knows of cards: whether the server has them, and which of its own have had their press. */
export class CardState {
  readonly #client: DmworkClient;
  readonly #outlet: Outlet;
  readonly #recall: InternalRecall;
  readonly #settled = new Map<string, true>();
  readonly #approvals = new Map<string, { channel: Channel; cardId: string | undefined }>();
  #known: { areOn: boolean; hasButtons: boolean; at: number } | undefined;
  #wereOn = false;
  /** Rises when the owner changes a setting, so that a profile which was then on its way is not kept. */
  #changes = 0;

  constructor(client: DmworkClient, outlet: Outlet, recall: InternalRecall) {
    this.#outlet = outlet;
    this.#client = client;
    this.#recall = recall;
  }

  /** False too if the server cannot say, since everything has a text form. */
  async areOn(signal?: AbortSignal): Promise<boolean> {
    // Cards that were on are likely to come back, as after one failed request, so that "off" is not kept.
    if (!this.#known || Date.now() - this.#known.at > PROFILE_MS || (this.#wereOn && !this.#known.areOn)) {
      const changes = this.#changes;
      const profile = await this.#client.cards.profile({ signal, timeoutMs: 3000 }).catch(() => undefined);
      const areOn = profile?.enabled === true && profile.config?.display_enabled !== false;
      this.#wereOn ||= areOn;
      const hasButtons = areOn && profile.profiles.includes("octo/v2") && profile.config?.interaction_enabled !== false;
      this.#known = { areOn, hasButtons, at: changes === this.#changes ? Date.now() : 0 };
    }
    return this.#known.areOn;
  }

  /** Call it with a card's refusal, which may say that cards have been turned off since the server was asked. */
  noteRefusal(error: unknown): void {
    if (hasErrorCode(error, "card_disabled")) this.#known = undefined;
  }

  /** Call it when the server says that the bot's settings have changed. */
  doubt(): void {
    this.#changes++;
    if (this.#known) this.#known.at = 0;
  }

  /** Whether cards could have buttons when `areOn` last asked. */
  get hasButtons(): boolean {
    return this.#known?.hasButtons ?? false;
  }

  isSettled(cardId: string): boolean {
    return this.#settled.has(cardId);
  }

  /** From now on no press of the card counts. Its buttons give way to the outcome, if it is among the last messages. */
  async settle(channel: Channel, cardId: string, outcome: string): Promise<void> {
    if (this.isSettled(cardId)) return;
    remember(this.#settled, cardId, true);
    this.#client.cards.open.delete(cardId);
    const message = await this.#recall.visibleMessage(channel, cardId, undefined);
    const body = sentSchema.safeParse(message?.payload).data?.card.body.flatMap((element) => {
      const actions = element.actions?.filter(({ type }) => type !== "Action.Submit");
      return element.type.startsWith("Input.") || actions?.length === 0 ? [] : { ...element, actions };
    });
    if (body) await this.#outlet.replaceCard(channel, cardId, { body: [...body, line(outcome, { weight: "Bolder" })] });
  }

  /** Where an approval was asked for. */
  approval(id: string): { channel: Channel; cardId: string | undefined } | undefined {
    return this.#approvals.get(id);
  }

  noteApproval(id: string, channel: Channel, cardId: string | undefined): void {
    remember(this.#approvals, id, { channel, cardId });
  }
}
