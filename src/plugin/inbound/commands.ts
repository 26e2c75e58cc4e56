import { hasControlCommand } from "openclaw/plugin-sdk/command-detection";
import { groupOf } from "../../recall/policy.ts";
import { toolsFor } from "../agent/tool-policy.ts";
import { CHANNEL } from "../ids.ts";
import { commandIn } from "./addressing.ts";
import type { Candidate } from "./admit.ts";
import type { Stage } from "./stage.ts";

/** Those that reach no further than the sender's own session. `/allowlist`, for one, lists other people. */
const SESSION_COMMANDS = new Set(
  "new reset stop compact help commands status whoami id usage model models think thinking t fast verbose v reasoning dmwork_doctor dmwork_info".split(
    " ",
  ),
);

/** The host also acts on commands further on in the text, so each one counts. */
function staysInSession(command: string): boolean {
  return [...command.matchAll(/(?<!\S)\/([a-z][\w-]*)/gi)].every(([, name = ""]) =>
    SESSION_COMMANDS.has(name.toLowerCase()),
  );
}

/** The host command in a message, if its sender may run it. */
export function permittedCommand(
  { bot, identity, config }: Stage,
  { asker, channel, addressing }: Candidate,
): string | undefined {
  const command = commandIn(addressing.rest);
  const { uid: requester } = asker;
  if (command === undefined) return undefined;
  if (groupOf(channel) !== undefined)
    return requester === identity.ownerUid && addressing.by === "name" ? command : undefined;
  const isTrusted =
    toolsFor(bot.settings, asker, identity.ownerUid) === "all" ||
    config().commands?.ownerAllowFrom?.includes(`${CHANNEL}:${requester}`);
  return isTrusted || staysInSession(command) ? command : undefined;
}

/** Whether a message that got no `permittedCommand` is one that the host would fail on, instead of taking it as text. */
export function isHostCommand({ config }: Stage, { channel, addressing }: Candidate): boolean {
  const command = commandIn(addressing.rest);
  const isForThisBot = groupOf(channel) === undefined || addressing.by === "name";
  return command !== undefined && isForThisBot && hasControlCommand(command, config());
}
