import type { Call } from "../access/call.ts";
import type { Grant } from "../access/check.ts";
import { Unconfirmed } from "../access/consent.ts";
import { HintedRefusal } from "../access/hinted-refusal.ts";
import { Refusal } from "../access/result.ts";
import { type Channel, formatTarget, rootOf } from "../client/target.ts";
import type { Sources } from "../history/sources.ts";
import { resolveTarget } from "../history/targets.ts";

// The conversations that a search names in `target` and `exclude`.

export interface NamedPlace {
  channel: Channel;
  grant: Grant;
}

/** Says which entry of an argument was refused. */
function about(error: unknown, name: string, number: number): unknown {
  if (!(error instanceof Refusal) || error.code === "unavailable") return error;
  const hint = error instanceof HintedRefusal ? error.hint : { zh: "", en: "" };
  return new HintedRefusal(error.code, error.phrase, {
    zh: `${hint.zh}（${name} 的第 ${number} 项）`,
    en: `${hint.en} (This is about entry ${number} of ${name}.)`,
  });
}

/** Checks each target. If one is refused so is the call, since an answer without it would look whole. */
export async function checkTargets(sources: Sources, call: Call, targets: readonly unknown[]): Promise<NamedPlace[]> {
  const places: NamedPlace[] = [];
  const needYes: Channel[] = [];
  let refused: (Pick<Call, "target" | "isTargetBare"> & { error: unknown }) | undefined;
  for (const [at, target] of targets.entries()) {
    Object.assign(call, { target: undefined, isTargetBare: false });
    try {
      const channel = await resolveTarget(sources, call, target);
      places.push({ channel, grant: await sources.access.require(call, channel) });
    } catch (error) {
      if (error instanceof Unconfirmed) needYes.push(...error.proposal.places);
      else
        refused ??= {
          target: call.target,
          isTargetBare: call.isTargetBare,
          error: targets.length > 1 ? about(error, "target", at + 1) : error,
        };
    }
  }
  // The question comes before any refusal, which would tell a group that the entries before it are the asker's.
  if (needYes.length > 0) {
    [call.target] = needYes;
    throw new Unconfirmed({ kind: "read", places: [...new Map(needYes.map((it) => [rootOf(it), it])).values()] });
  }
  if (refused) {
    Object.assign(call, { target: refused.target, isTargetBare: refused.isTargetBare });
    throw refused.error;
  }
  const named = new Set(places.map(({ channel }) => formatTarget(channel)));
  const isWidest = ({ channel }: NamedPlace): boolean =>
    formatTarget(channel) === rootOf(channel) || !named.has(rootOf(channel));
  return [...new Map(places.filter(isWidest).map((it) => [formatTarget(it.channel), it])).values()];
}

/** The targets that `exclude` names. Nothing of them is shown, so nobody is asked and none is checked. */
export async function excludedTargets(sources: Sources, call: Call, names: readonly string[]): Promise<string[]> {
  const { target, isTargetBare } = call;
  const excluded: string[] = [];
  for (const [at, name] of names.entries()) {
    const channel = await resolveTarget(sources, call, name, { mayAsk: false }).catch((error: unknown) => {
      throw about(error, "exclude", at + 1);
    });
    excluded.push(formatTarget(channel));
  }
  Object.assign(call, { target, isTargetBare });
  return excluded;
}
