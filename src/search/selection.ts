import type { Call } from "../access/call.ts";
import type { TimeRange } from "../access/time-range.ts";
import type { DmworkClient } from "../client/client.ts";
import type { Sources } from "../history/sources.ts";
import { ThreadDirectory } from "../history/threads.ts";
import type { MessageFilter } from "./filter.ts";
import { type Places, Scope } from "./scope.ts";
import { findSender, type Sender } from "./sender.ts";

/** What a call asks for. Its places and `from` are still as they were written, since a name takes requests to look up. */
export interface Criteria extends TimeRange, Places, Pick<MessageFilter, "mentions" | "has"> {
  from: unknown;
}

/** The messages that one call is about: where they may be, and which of them count. All that searches is given this. */
export interface Selection {
  call: Call;
  client: DmworkClient;
  scope: Scope;
  threads: ThreadDirectory;
  filter: MessageFilter;
  /** Whom `from` was taken to mean. */
  sender: Sender | undefined;
  /** For a failure that the search works around. */
  report: (error: unknown) => void;
}

export interface SelectionEvents extends Pick<Selection, "report"> {
  /** The bot has turned out to be in a group no longer, whose messages should leave the index. */
  onGroupLeft: () => void;
}

/** Looks the names up, among what the asker may search. It throws if the target is refused. */
export async function select(
  sources: Sources,
  call: Call,
  { targets, exclude, skipsOwnChat, from, ...rest }: Criteria,
  { report, onGroupLeft }: SelectionEvents,
): Promise<Selection> {
  const { client, directory, access } = sources;
  const scope = await Scope.of(sources, call, { targets, exclude, skipsOwnChat }, onGroupLeft);
  const threads = new ThreadDirectory(client);
  if (targets.length > 0) await Promise.all(scope.places.map((place) => threads.require(place, call.signal)));
  const sender = await findSender({ directory, botId: access.identity.botId, call, scope }, from);
  const filter = { ...rest, from: sender?.uid, questionIds: call.questionIds };
  return { call, client, scope, threads, filter, sender, report };
}

export function withFilter(selection: Selection, changes: Partial<MessageFilter>): Selection {
  return { ...selection, filter: { ...selection.filter, ...changes } };
}
