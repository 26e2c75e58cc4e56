import { mkdtempSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { eventually } from "../harness/loopback.ts";
import { DmworkClient } from "../src/client/client.ts";
import { createInternalRecall, type InternalRecall } from "../src/recall/internal.ts";
import type { EmbeddingsOptions } from "../src/recall/options.ts";
import { FakeDmwork } from "../src/testing/index.ts";
import type { Conversation, Said } from "./retrieval-data.ts";

const FILLING_MS = 30 * 60_000;

export const ASKER = { requester: "asker", origin: "user:asker" };

/** A file that is posted after the messages of the conversation with this number. */
export interface SharedFile {
  group: number;
  name: string;
  bytes: Buffer;
}

/** Conversations as groups on the fake server, with their mentions and quotes, and a recall that has indexed them. */
export class LoadedChat {
  readonly fake = new FakeDmwork({ rateLimits: false });
  readonly recall: InternalRecall;
  readonly #stateDir = mkdtempSync(join(tmpdir(), "dmwork-bench-"));
  /** For each group, its messages by their sequence. */
  readonly #messages = new Map<string, Map<number, Said>>();

  constructor(
    conversations: Conversation[],
    embeddings?: EmbeddingsOptions,
    shared?: { files: SharedFile[]; areIndexed: boolean },
  ) {
    const { fake } = this;
    const peopleIn = (messages: Said[]): string[] =>
      messages.flatMap(({ speaker, mentions = [] }) => [speaker, ...mentions]);
    const names = new Set(conversations.flatMap(({ messages }) => peopleIn(messages)));
    const uids = new Map([...names].map((name, at) => [name, `u${at}`]));
    const uidOf = (name: string): string => uids.get(name) ?? "";
    for (const [name, uid] of uids) fake.addPerson(uid, { name });
    fake.addPerson(ASKER.requester, { name: "?" });
    fake.addBot("bot_a", { name: "!", owner: ASKER.requester });
    for (const [number, { messages }] of conversations.entries()) {
      fake.addGroup(`g${number}`, {
        members: [ASKER.requester, "bot_a", ...new Set(peopleIn(messages).map(uidOf))],
        createdAt: 1,
      });
      const [bySeq, posted] = [
        new Map<number, Said>(),
        new Map<string | undefined, { message_id: string; message_seq: number }>(),
      ];
      for (const message of messages) {
        const { id, speaker, text, time, mentions, replyTo } = message;
        const payload = {
          type: 1,
          content: text,
          mention: mentions && { uids: mentions.map(uidOf) },
          reply: posted.get(replyTo),
        };
        const { message_id, message_seq } = fake.post(uidOf(speaker), targetOf(number), payload, {
          timestamp: time,
          silent: true,
        });
        posted.set(id, { message_id, message_seq });
        bySeq.set(message_seq, message);
      }
      this.#messages.set(targetOf(number), bySeq);
    }
    for (const [at, { group, name, bytes }] of shared?.files.entries() ?? []) {
      const url = fake.addFile(`chat/${at}/${name}`, bytes);
      fake.post(ASKER.requester, targetOf(group), { type: 8, name, url }, { silent: true });
    }
    const rateLimit = { perSecond: 1e6, burst: 1e6 };
    const client = new DmworkClient({ apiUrl: fake.apiUrl, botToken: fake.botToken, fetch: fake.fetch, rateLimit });
    const search = { backend: "local", timeZone: "UTC", embeddings, files: shared?.areIndexed } as const;
    this.recall = createInternalRecall({
      client,
      stateDir: this.#stateDir,
      botId: "bot_a",
      search,
      onError: console.error,
    });
  }

  /** Runs the work once the index is full, and then closes the recall. */
  async use<Value>(work: (chat: LoadedChat) => Promise<Value>): Promise<Value> {
    const isFilled = async (): Promise<boolean> => {
      const { complete, files, vectors } = await this.recall.index.status();
      return complete && !files?.waiting && (!vectors || (vectors.started && vectors.waiting === 0));
    };
    try {
      await eventually("the index", isFilled, FILLING_MS);
      return await work(this);
    } finally {
      await this.recall.close();
      rmSync(this.#stateDir, { recursive: true, force: true });
    }
  }

  /** The messages of the data that are at these sequences. */
  at(target: string, shown: readonly { seq: number }[]): Said[] {
    return shown.flatMap(({ seq }) => this.#messages.get(target)?.get(seq) ?? []);
  }

  seqOf(target: string, id: string): number | undefined {
    return [...(this.#messages.get(target) ?? [])].find(([, message]) => message.id === id)?.[0];
  }
}

/** The group that holds the conversation of this number. */
export function targetOf(number: number): string {
  return `group:g${number}`;
}
