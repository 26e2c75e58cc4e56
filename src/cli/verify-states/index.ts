import { botStates } from "./bot.ts";
import { cardStates } from "./cards.ts";
import { groupStates } from "./groups.ts";
import { laterStates } from "./later.ts";
import { messageStates } from "./messages.ts";
import { searchStates } from "./search.ts";
import { skip } from "./skip.ts";
import type { State, Turn } from "./state.ts";
import type { Values } from "./values.ts";
import { voiceStates } from "./voice.ts";
import { webhookStates } from "./webhooks.ts";

const ALL = {
  ...botStates,
  ...cardStates,
  ...groupStates,
  ...laterStates,
  ...messageStates,
  ...searchStates,
  ...voiceStates,
  ...webhookStates,
};

export type StateName = keyof typeof ALL;

/**
 * The provider states by name. Servers' own test set-ups depend on these names and on the values that they give, so
 * neither may change.
 */
export const STATES: Record<StateName, State> = ALL;

/** Sets a state up with the bot's own rights, or skips. */
export async function arrange(name: StateName, turn: Turn): Promise<Values> {
  const { find, make } = STATES[name];
  const found = await find?.(turn);
  if (typeof found === "object") return found;
  if (!make) skip(found ?? `a bot cannot set up "${name}": it needs --states-url`);
  return turn.options.write ? make(turn) : skip(`${found ?? "setting it up writes"}: add --write`);
}
