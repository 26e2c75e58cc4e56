import { AuditedCalls } from "../access/audited-call.ts";
import type { Asker, TurnCallOptions } from "../access/call.ts";
import type { Result } from "../access/result.ts";
import type { Sources } from "../history/sources.ts";
import { Action, type Details, type Handler } from "./action.ts";
import { readAction, unknownAction } from "./arguments.ts";
import { groupActions } from "./groups.ts";
import { peopleActions } from "./people.ts";
import { isUnsupported, refusal, REFUSALS } from "./refusals.ts";
import { type ManagementAction, RIGHTS } from "./rights.ts";
import { resolveActionTarget } from "./target.ts";
import { threadActions } from "./threads.ts";
import { voiceActions } from "./voice.ts";

const ACTIONS: Record<ManagementAction, Handler> = {
  ...groupActions,
  ...threadActions,
  ...peopleActions,
  ...voiceActions,
};

/** Does `args.action` for the asker, only as far as the asker could in the chat app. Always audited; never throws. */
export async function manage(
  sources: Sources,
  calls: AuditedCalls,
  asker: Asker,
  args: Record<string, unknown>,
  options?: TurnCallOptions,
): Promise<Result<Record<string, unknown>, string>> {
  const fields = { ...args };
  const name = readAction(fields);
  let action: Action | undefined;
  const audited = { ...options, alwaysAudit: true };
  const result = await calls.run<Details, string>(`management:${name ?? "(unknown)"}`, asker, audited, async (call) => {
    if (name === undefined) throw unknownAction(fields);
    await resolveActionTarget(sources, call, RIGHTS[name], fields);
    action = new Action(sources, call, name, fields);
    return action.perform(ACTIONS[name]).catch((error: unknown) => {
      throw isUnsupported(error) ? refusal("unsupported") : error;
    });
  });
  // If the call timed out or was cancelled after a change was sent, the server may still have made it. Say that the
  // outcome is unknown.
  if (result.ok || !action?.isAwaitingChange) return result;
  return { ok: false, code: "outcome_unknown", error: REFUSALS.outcome_unknown[action.call.locale] };
}
