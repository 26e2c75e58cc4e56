import { hasControlCommand } from "openclaw/plugin-sdk/command-detection";
import { groupOf } from "../../client/target.ts";
import type { Phrase } from "../../recall/options.ts";
import { toolsFor } from "../agent/tool-policy.ts";
import { isHostOwner } from "../asker.ts";
import { type Candidate, commandIn } from "./addressing.ts";
import type { RunningAccount } from "./running-account.ts";

const OWNER_ONLY: Phrase = {
  zh: "只有 Bot 的主人可以在这里使用该命令。",
  en: "Only the bot's owner may use that command here.",
};
const NOT_IN_GROUPS: Phrase = {
  zh: "该命令的结果不宜在群里公开，请私信我使用。",
  en: "What that command shows is not for a whole group. Use it in a private chat with me.",
};

const NOTHING = /^$/;
const ONE_WORD = /^[a-z]*$/i;
const OFF = /^(?:off)?$/i;
/** The host would run text that starts with `!` in a shell, and take `model@profile` for one of the operator's logins. */
const FREE_TEXT = /^(?!!|\S+@)/;

function commandsOf(table: Record<string, RegExp>): Map<string, RegExp> {
  return new Map(Object.entries(table).flatMap(([names, pattern]) => names.split(" ").map((name) => [name, pattern])));
}

/**
 * The commands, with their arguments, that show and change nothing beyond the sender's own session. `/model status`, for
 * one, shows part of the operator's key, `/status` and `/models <provider>` name their login, `/usage cost` shows
 * everyone's costs, and `/allowlist` lists other people.
 */
const FOR_ANYONE = commandsOf({
  "new reset compact dmwork_doctor dmwork_info": FREE_TEXT,
  "stop help commands whoami id": NOTHING,
  "think thinking t fast verbose v reasoning reason": ONE_WORD,
  usage: /^(?:off|tokens|full|reset|default)?$/i,
  // No `@profile`, which picks one of the operator's logins, and no flag that changes a default.
  model: /^(?:(?!status\b)\w[\w./:-]*(?: -s)?)?$/i,
  models: /^(?:list)?$/i,
});

/** The owner's commands in a group, where every member reads the answer and every later turn's. */
const FOR_GROUPS = new Map([
  ...FOR_ANYONE,
  ...commandsOf({ "verbose v reasoning reason trace": OFF, "activation send queue": ONE_WORD, approve: FREE_TEXT }),
]);

/** The host also acts on commands further on in the text, and what one leaves behind can become another's argument. */
function holdsSeveral(command: string): boolean {
  return /(?<!\w)\/[a-z]/i.test(command.slice(1));
}

export function isListed(command: string, where: "dm" | "group"): boolean {
  const [, name = "", rest = ""] = /^\/(\w+)(?:[:\s]+(.*))?$/s.exec(command) ?? [];
  const pattern = (where === "dm" ? FOR_ANYONE : FOR_GROUPS).get(name.toLowerCase());
  return pattern !== undefined && !holdsSeveral(command) && pattern.test(rest.trim().replace(/\s+/g, " "));
}

/** In a group nobody has, because every member would read the output. */
export function hasEveryCommand({ bot, identity, config }: RunningAccount, { asker, channel }: Candidate): boolean {
  if (groupOf(channel) !== undefined) return false;
  return toolsFor(bot.settings, asker, identity.ownerUid) === "all" || isHostOwner(config(), asker);
}

/** A message's command if its sender may run it, or else why not. With neither, the model gets the message as text. */
export function judgeCommand(running: RunningAccount, candidate: Candidate): { command?: string; refusal?: Phrase } {
  const { asker, channel, addressing } = candidate;
  const command = commandIn(addressing.rest);
  const isInGroup = groupOf(channel) !== undefined;
  if (command === undefined || (isInGroup && addressing.by !== "name")) return {};
  const isOwner = asker.uid === running.identity.ownerUid;
  const isAllowed = isInGroup ? isOwner && isListed(command, "group") : isListed(command, "dm");
  if (isAllowed || hasEveryCommand(running, candidate)) return { command };
  const name = /\w+/.exec(command)?.[0].toLowerCase() ?? "";
  if (!FOR_GROUPS.has(name) && !hasControlCommand(command, running.config())) return {};
  return { refusal: isOwner ? NOT_IN_GROUPS : OWNER_ONLY };
}
