import { setImmediate as nextTurn } from "node:timers/promises";
import type { Call } from "../access/call.ts";
import { type Channel, isSameChannel, rootOf } from "../client/target.ts";
import { withDeadline } from "../util/deadline.ts";
import { lastPartOf, withoutKind } from "../util/names.ts";
import { distanceFrom, nameSpeller } from "../util/near-names.ts";
import { tidy } from "../util/text.ts";
import type { Sources } from "./sources.ts";
import type { NamedChannel } from "./thread-names.ts";

const MAX_SUGGESTED = 3;
/** After this many the server is taken to be down, and the other groups are not tried. */
const MAX_FAILED_CHECKS = 8;
/** The share of a call's time for suggestions. The refusal stands without them. */
const SUGGESTING_SHARE = 0.25;
const NAMES_PER_TURN = 200;

/** Those that are near the text, the nearest first. */
async function byNearness(text: string, candidates: NamedChannel[], signal: AbortSignal): Promise<NamedChannel[]> {
  const spell = nameSpeller();
  const distanceOf = distanceFrom(spell(withoutKind(tidy(lastPartOf(text)))));
  const near: { candidate: NamedChannel; distance: number }[] = [];
  for (const [at, candidate] of candidates.entries()) {
    if (at > 0 && at % NAMES_PER_TURN === 0) await nextTurn(undefined, { signal });
    const distance = distanceOf(spell(withoutKind(candidate.name)));
    if (distance < Infinity) near.push({ candidate, distance });
  }
  return near
    .sort(
      (a, b) => a.distance - b.distance || (a.candidate.channel.channel_id < b.candidate.channel.channel_id ? -1 : 1),
    )
    .map(({ candidate }) => candidate);
}

/**
 * The conversations whose names are nearest to the text, of those that pass a fresh check. A refused one uses up nothing,
 * so the answer is the same without it.
 */
export async function nearestOpen(
  { access, onError }: Sources,
  { requester, origin, timeoutMs, signal }: Call,
  text: string,
  candidates: NamedChannel[],
): Promise<NamedChannel[]> {
  const verdicts = new Map<string, boolean>();
  let failures = 0;
  const isOpen = async (channel: Channel): Promise<boolean> => {
    // The current conversation can be open while the rest of its group is not.
    const key = isSameChannel(origin, channel) ? "" : rootOf(channel);
    if (!verdicts.has(key)) {
      // Without what she has agreed to: her yes was to a read, and not to a list of her groups.
      const { decision } = await access.check({ requester, origin }, channel);
      if (decision.verdict === "deny" && decision.code === "unavailable") failures++;
      verdicts.set(key, decision.verdict === "allow" && !decision.ownerPrivilege);
    }
    return verdicts.get(key) === true;
  };
  const open: NamedChannel[] = [];
  await withDeadline(timeoutMs * SUGGESTING_SHARE, [signal], async (limit) => {
    for (const candidate of await byNearness(text, candidates, limit)) {
      if (open.length === MAX_SUGGESTED || failures === MAX_FAILED_CHECKS || limit.aborted) return;
      if (await isOpen(candidate.channel)) open.push(candidate);
    }
  }).catch(onError);
  return [...open];
}
