import { z } from "zod";
import { type Bot, runningBots } from "../bot.ts";
import { stateDirOf } from "../state.ts";

/** What only the gateway knows of an account. */
export const liveSchema = z.object({
  accountId: z.string(),
  running: z.boolean().optional(),
  connected: z.boolean().optional(),
  lastError: z.string().nullish(),
  lastDisconnect: z.object({ error: z.string().optional() }).nullish().catch(undefined),
  /** The scheme and host of the socket that the server named. */
  socketOrigin: z.string().optional(),
});

export type Live = z.infer<typeof liveSchema>;

function socketOriginOf(bot: Bot | undefined): string | undefined {
  const url = bot?.client.registration?.ws_url ?? "";
  return URL.canParse(url) ? new URL(url).origin : undefined;
}

/** For code that runs inside the gateway. */
export function liveHere(accountId: string): Live {
  const bot = runningBots().get(stateDirOf(accountId));
  return { accountId, running: bot !== undefined, socketOrigin: socketOriginOf(bot) };
}
