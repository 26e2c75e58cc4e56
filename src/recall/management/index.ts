import { type Asker, Call, type RecallCallOptions } from "../call.ts";
import type { RecallContext } from "../context.ts";
import type { Result } from "../result.ts";
import { aim } from "./aim.ts";
import { readAction, unknownAction } from "./arguments.ts";
import { groupActions } from "./groups.ts";
import { peopleActions } from "./people.ts";
import { isUnsupported, refusal, REFUSALS } from "./refusals.ts";
import { type ManagementAction, RIGHTS } from "./rights.ts";
import { type Action, type Details, Task } from "./task.ts";
import { threadActions } from "./threads.ts";
import { voiceActions } from "./voice.ts";

export { MANAGEMENT_ACTIONS } from "./rights.ts";

const ACTIONS: Record<ManagementAction, Action> = {
  ...groupActions,
  ...threadActions,
  ...peopleActions,
  ...voiceActions,
};

/** Does `args.action` for the asker, only as far as the asker could in the chat app. Always audited; never throws. */
export async function manage(
  context: RecallContext,
  asker: Asker,
  args: Record<string, unknown>,
  options?: RecallCallOptions,
): Promise<Result<Record<string, unknown>, string>> {
  const fields = { ...args };
  const action = readAction(fields);
  const call = new Call(context, `management:${action ?? "(unknown)"}`, asker, options);
  call.alwaysAudit = true;
  let task: Task | undefined;
  const result = await call.run<Details, string>(async (signal) => {
    if (action === undefined) throw unknownAction(fields);
    await aim(call, RIGHTS[action], fields);
    task = new Task(call, RIGHTS[action], fields, signal);
    return task.perform(ACTIONS[action]).catch((error: unknown) => {
      throw isUnsupported(error) ? refusal("unsupported") : error;
    });
  });
  // The time limit, the caller's signal or `close` ended the wait, but not the server's work.
  if (result.ok || !task?.isAwaitingChange) return result;
  return { ok: false, code: "outcome_unknown", error: REFUSALS.outcome_unknown[context.settings.locale] };
}
