import { z } from "zod";
import type { Message } from "../../client/message.ts";
import type { MessagePlace, Watch } from "../../recall/internal.ts";
import type { Job } from "../schedules/store.ts";

/** The payload field in which an alert says which messages it quotes. */
export const ALERT_FIELD = "bot_alert";

const alertSchema = z.object({ [ALERT_FIELD]: z.array(z.object({ target: z.string(), seq: z.int() })).max(50) });

/** Anyone can imitate the field, so ask this only of a message that the bot is known to have posted. */
export function quotedBy({ payload }: Message): MessagePlace[] {
  return alertSchema.safeParse(payload).data?.[ALERT_FIELD] ?? [];
}

export function watchOf({ id, maker, prompt: query, watch }: Job): Watch {
  return { id, maker, query, targets: watch?.places?.map(({ target }) => target) ?? [], from: watch?.from?.uid };
}
