import { type Channel, splitThread } from "../../client/target.ts";
import type { Members } from "../../recall/internal.ts";
import { clip, clipName, tidy, withoutDirectionControls } from "../../util/text.ts";
import { settingsForGroup } from "../config/groups.ts";
import type { RunningAccount } from "./running-account.ts";

const MAX_LISTED_MEMBERS = 10;
const MAX_DOCUMENT_LENGTH = 20_000;
const FETCH_MS = 3000;

export interface GroupFacts {
  name: string | undefined;
  members: Members | undefined;
  /** For the system prompt, which is built anew for each turn and is never stored in the transcript. */
  instructions: string | undefined;
}

const BRACKETED = /[\p{Ps}\p{Pi}<＜][^\p{Ps}\p{Pi}<＜\p{Pe}\p{Pf}>＞]+[\p{Pe}\p{Pf}>＞]/gu;

/** A model would take any spelling of the end mark for the real one, so brackets of every kind and all padding count. */
export function withoutMarks(document: string): string {
  const lettersOf = (text: string): string =>
    tidy(text)
      .normalize("NFD")
      .replace(/[\P{L}\p{Default_Ignorable_Code_Point}]/gu, "")
      .toLowerCase();
  return withoutDirectionControls(document).replace(BRACKETED, (span) =>
    lettersOf(span) === "groupcontext" ? "(GROUP.md)" : span,
  );
}

/** What a turn in a group or thread is told about it. */
export class GroupFactsSource {
  readonly #running: RunningAccount;
  /** The last copy of each document, for when it cannot be fetched. */
  readonly #documents = new Map<string, string>();

  constructor(running: RunningAccount) {
    this.#running = running;
  }

  async of(channel: Channel, signal: AbortSignal): Promise<GroupFacts> {
    const { bot } = this.#running;
    const { groupNo } = splitThread(channel.channel_id);
    const [document, listing] = await Promise.all([
      this.#document(channel, signal),
      bot.recall.directory.members.recent(groupNo).catch(bot.report),
    ]);
    const name = bot.recall.directory.groups.known(groupNo)?.name;
    const quoted = document && `[GROUP CONTEXT]\n${withoutMarks(document)}\n[/GROUP CONTEXT]`;
    return {
      name: name && clipName(name),
      members: typeof listing === "object" ? listing : undefined,
      instructions:
        [settingsForGroup(bot.settings, groupNo).systemPrompt, quoted].filter(Boolean).join("\n\n") || undefined,
    };
  }

  /** Fetched for each turn, so no event is needed to keep it current. A thread has THREAD.md alone. */
  async #document({ channel_id }: Channel, signal: AbortSignal): Promise<string> {
    const { client, report } = this.#running.bot;
    const { groupNo, shortId } = splitThread(channel_id);
    const options = { signal, timeoutMs: FETCH_MS };
    try {
      const { content } = await (shortId === undefined
        ? client.groups.readMd(groupNo, options)
        : client.threads.readMd(groupNo, shortId, options));
      if (content.trim() === "") this.#documents.delete(channel_id);
      else this.#documents.set(channel_id, clip(content.trim(), MAX_DOCUMENT_LENGTH));
    } catch (error) {
      report(error);
    }
    return this.#documents.get(channel_id) ?? "";
  }
}

/** Members choose their own names, so this goes to the model as data and not into the system prompt. */
export function describeMembers(members: Members): { count: number; members?: { uid: string; name: string }[] } {
  if (members.size > MAX_LISTED_MEMBERS) return { count: members.size };
  return {
    count: members.size,
    members: [...members.values()].map(({ uid, name }) => ({ uid, name: clipName(name) })),
  };
}
