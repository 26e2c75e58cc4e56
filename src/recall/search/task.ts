import { type Channel, parseTarget } from "../../client/target.ts";
import type { Call } from "../call.ts";

import { byRecency, type Cursor } from "./cursor.ts";
import { type Entry, type Match, messageOf } from "./entry.ts";
import type { Matcher } from "./match.ts";
import type { Scope } from "./scope.ts";
import type { ThreadDirectory } from "./threads.ts";

/** One search, as every backend is given it. */
export interface Task {
  call: Call;
  scope: Scope;
  threads: ThreadDirectory;
  signal: AbortSignal;
  matcher: Matcher;
  from: string | undefined;
  /** In seconds, both inclusive. `until` includes the cursor's bound. */
  since: number | undefined;
  until: number | undefined;
  cursor: Cursor | undefined;
  /** How many of the newest matches that the asker may see are needed. */
  needed: number;
}

interface Batch {
  matches: Match[];
  /** Every match from after this second has now been given. */
  reached: number;
}

/** A backend's candidates, newest first. They are not yet checked against the asker's rights. */
export type Source = AsyncGenerator<Batch, void>;

export const END = -1;

export function isWanted({ call, from, since = 0, until = Infinity, cursor }: Task, entry: Entry): boolean {
  if (call.questionIds.includes(entry.message_id)) return false;
  if (entry.timestamp < since || entry.timestamp > until || (from !== undefined && entry.from_uid !== from))
    return false;
  return !cursor || byRecency(cursor.top, entry) <= 0;
}

export function matchOf(task: Task, entry: Entry | undefined): Match | undefined {
  const score = entry && isWanted(task, entry) ? task.matcher.score(entry.text) : 0;
  return entry && score > 0 ? { ...entry, score } : undefined;
}

/** Whether the asker may see an entry, by the checks made so far. */
export function isShown({ scope }: Task, entry: Entry, channel: Channel = parseTarget(entry.target)): boolean {
  return scope.grantOf(channel)?.shows(messageOf(entry, channel)) ?? false;
}
