import { describeError } from "../../client/errors.ts";
import { Refusal } from "../../recall/internal.ts";
import { Exit, json, lines, type Terminal, UsageError } from "./terminal.ts";

/** Turns whatever a command throws into a message and an exit code, so that a failure never passes for an answer. */
export async function guarded(
  flags: { json?: boolean },
  terminal: Terminal,
  command: () => Promise<Exit>,
): Promise<Exit> {
  try {
    return await command();
  } catch (cause) {
    const error = cause instanceof Refusal ? cause.phrase.en : describeError(cause);
    if (flags.json) terminal.out(json({ ok: false, error }));
    terminal.err(lines(...error.split("\n")));
    return cause instanceof UsageError || cause instanceof Refusal ? Exit.WRONG_USE : Exit.FAILED;
  }
}
