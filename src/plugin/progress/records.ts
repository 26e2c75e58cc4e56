import { existsSync, readdirSync, rmSync } from "node:fs";
import { join } from "node:path";
import { z } from "zod";
import { hasErrorCode, isOutOfReach } from "../../client/errors.ts";
import { MAX_PAGE_SIZE } from "../../client/routes/history.ts";
import { PayloadType } from "../../client/payloads/payload.ts";
import { PROGRESS_FIELD } from "../../client/payloads/asides.ts";
import type { Phrase } from "../../recall/options.ts";
import type { Bot } from "../bot.ts";
import { line } from "../cards/render.ts";
import { processWide } from "../../util/process-wide.ts";
import { readState, stateDirOf, writeState } from "../state.ts";

// Each progress message has a record on disk from before it is sent until it has been ended. So one that a kill or an
// outage leaves behind is ended later.

const GIVE_UP_MS = 7 * 24 * 3_600_000;
export const ENDED: Phrase = { zh: "已结束", en: "Finished" };

const recordSchema = z.object({
  v: z.literal(1),
  /** The value of the message's mark. */
  id: z.uuid(),
  target: z.string(),
  at: z.number(),
  sent: z.object({ messageId: z.string(), isCard: z.boolean() }).optional(),
});
export type ProgressRecord = z.infer<typeof recordSchema>;

/** The records whose turns are running. A turn outlasts a restart of its account. */
export function runningProgress(): Set<string> {
  return processWide("running-progress", () => new Set<string>());
}

const folderOf = ({ account }: Bot): string => join(stateDirOf(account.accountId), "progress");
const pathOf = (bot: Bot, { id }: ProgressRecord): string => join(folderOf(bot), `${id}.json`);

export function saveProgress(bot: Bot, record: ProgressRecord): void {
  writeState(pathOf(bot, record), record);
}

export async function showProgress(bot: Bot, { id, target, sent }: ProgressRecord, text: string): Promise<void> {
  const fields = { [PROGRESS_FIELD]: id };
  if (sent?.isCard) {
    const card = { body: [line(text, { isSubtle: true })] };
    // The clock keeps the numbers rising across a restart, so a frame that comes late cannot undo the last.
    await bot.outlet.replaceCard(target, sent.messageId, card, { fields, transient: true, cardSeq: Date.now() });
  } else if (sent) await bot.outlet.edit(target, sent.messageId, text, fields);
}

/** For a send whose answer never came. */
async function lookUp(bot: Bot, { id, target }: ProgressRecord): Promise<ProgressRecord["sent"]> {
  const { messages } = await bot.client.historyPage(target, { limit: MAX_PAGE_SIZE });
  const found = messages.find(
    ({ from_uid, payload }) =>
      from_uid === bot.identity?.botId && PROGRESS_FIELD in payload && payload[PROGRESS_FIELD] === id,
  );
  return found && { messageId: found.message_id, isCard: found.payload.type === PayloadType.CARD };
}

/** Gives the message its last text. The record stays if that may still succeed later. */
export async function endProgress(bot: Bot, record: ProgressRecord, text: string): Promise<void> {
  try {
    await showProgress(bot, { ...record, sent: record.sent ?? (await lookUp(bot, record)) }, text);
  } catch (error) {
    const isForGood = isOutOfReach(error) || hasErrorCode(error, "message_not_found");
    if (!isForGood && Date.now() - record.at < GIVE_UP_MS) throw error;
  }
  rmSync(pathOf(bot, record), { force: true });
}

export async function endLeftProgress(bot: Bot): Promise<void> {
  const folder = folderOf(bot);
  for (const name of existsSync(folder) ? readdirSync(folder) : []) {
    const record = readState(join(folder, name), recordSchema);
    if (typeof record !== "string" && !runningProgress().has(record.id))
      await endProgress(bot, record, bot.say(ENDED)).catch(bot.report);
  }
}
