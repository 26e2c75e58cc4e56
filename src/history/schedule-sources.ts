import type { Call } from "../access/call.ts";
import type { Detail } from "../access/consent.ts";
import { denial, invalid } from "../access/result.ts";
import { groupChannel, groupOf, rootOf } from "../client/target.ts";
import type { Sources } from "./sources.ts";
import { resolveTarget } from "./targets.ts";

/**
 * Of the groups that a schedule in a group is to read, those that not everyone there may read, as targets. They need
 * its maker's yes. The others need none, and get no standing permission.
 */
export async function confirmedSources(
  sources: Sources,
  call: Call,
  names: readonly string[],
  details: Detail[],
): Promise<string[]> {
  const closed = new Set<string>();
  for (const name of names) {
    const groupNo = groupOf(await resolveTarget(sources, call, name));
    if (groupNo === undefined) {
      throw invalid(
        "sources 只能是群：群里的定时任务不能读取私信",
        "sources can only be groups. A schedule in a group never reads a private chat.",
      );
    }
    const { requester, origin } = call;
    const { decision } = await sources.access.check({ requester, origin }, groupChannel(groupNo));
    if (decision.verdict === "allow") continue;
    if (decision.code !== "audience" || !call.consent?.confirmsSources) throw denial(decision.code);
    closed.add(groupNo);
  }
  call.target = call.origin;
  const places = [...closed].map((groupNo) => groupChannel(groupNo));
  call.requireYes({ kind: "schedule", places, details });
  return places.map(rootOf);
}
