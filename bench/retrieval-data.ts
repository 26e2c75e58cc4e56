import { existsSync, readdirSync, readFileSync, statSync } from "node:fs";
import { basename, dirname, join } from "node:path";
import { z } from "zod";
import { seeded } from "./search-corpus.ts";

const messageSchema = z.object({
  id: z.string(),
  speaker: z.string(),
  text: z.string(),
  time: z.string(),
  mentions: z.array(z.string()).optional(),
  replyTo: z.string().optional(),
});
/** By conversation: its true discussions as lists of message ids, labelled from the id or place `first` on. */
const goldSchema = z.record(z.string(), z.object({ first: z.number(), discussions: z.array(z.array(z.string())) }));
const fileSchema = z.object({
  /** A file of questions alone names the file beside it that has their messages. */
  messagesFrom: z.string().optional(),
  conversations: z.array(
    z.object({
      id: z.string(),
      messages: z.array(messageSchema).default([]),
      questions: z.array(
        z.object({ question: z.string(), evidence: z.array(z.string()), asked: z.string().optional() }),
      ),
    }),
  ),
});

export type Said = z.infer<typeof messageSchema>;
export type Conversation = z.infer<typeof fileSchema>["conversations"][number];

export interface DataSet {
  name: string;
  conversations: Conversation[];
  /** From the file of the same name in the folder `gold` beside it. */
  gold: z.infer<typeof goldSchema> | undefined;
}

const SILENCE_MS = 30 * 60_000;
const TOPICS_AT_ONCE = 3;

function readSet(path: string): DataSet {
  const { messagesFrom, conversations } = fileSchema.parse(JSON.parse(readFileSync(path, "utf8").trim()));
  const others = messagesFrom === undefined ? [] : readSet(join(dirname(path), messagesFrom)).conversations;
  const withMessages = conversations.map((it) => ({
    ...it,
    messages: others.find(({ id }) => id === it.id)?.messages ?? it.messages,
  }));
  const goldPath = join(dirname(path), "gold", basename(path));
  const gold = existsSync(goldPath) ? goldSchema.parse(JSON.parse(readFileSync(goldPath, "utf8").trim())) : undefined;
  return { name: basename(path, ".json"), conversations: withMessages, gold };
}

/** The number of each message's true discussion, by its id, and whether the labels cover all that follows a message. */
export function truthOf(
  { gold }: DataSet,
  { id }: Conversation,
): { numbers: Map<string, number>; isLabelled: (message: Said) => boolean } {
  const { first = 0, discussions = [] } = gold?.[id] ?? {};
  const numbers = new Map(discussions.flatMap((ids, number) => ids.map((it) => [it, number] as const)));
  return { numbers, isLabelled: (message) => numbers.has(message.id) && !(Number(message.id) < first) };
}

/** As where people seldom address each other: with no mention or quote, and without the names in the text. */
export function unaddressed(conversation: Conversation): Conversation {
  const messages = conversation.messages.map(({ mentions = [], id, speaker, time, text }) => {
    const names = new Set(mentions.map((name) => name.toLowerCase()));
    const kept = text.split(" ").filter((word) => !names.has(word.toLowerCase().replace(/^@|[,:;.>!]+$/g, "")));
    return { id, speaker, time, text: kept.join(" ") || "." };
  });
  return { ...conversation, messages };
}

/** A folder stands for the JSON files in it. */
export function readSets(paths: string[]): DataSet[] {
  const filesIn = (folder: string): string[] =>
    readdirSync(folder).flatMap((name) => (name.endsWith(".json") ? join(folder, name) : []));
  return paths.flatMap((path) => (statSync(path).isDirectory() ? filesIn(path) : path)).map(readSet);
}

/** As in a busy group: each three talks in a row go on at once, and a die picks whose message comes next. */
export function interleaved(conversation: Conversation): Conversation {
  const talks: Said[][] = [];
  for (const message of conversation.messages) {
    const last = talks.at(-1)?.at(-1);
    if (last && Date.parse(message.time) - Date.parse(last.time) <= SILENCE_MS) talks.at(-1)?.push(message);
    else talks.push([message]);
  }
  const random = seeded(7);
  const messages: Said[] = [];
  while (talks.length > 0) {
    let going = talks.splice(0, TOPICS_AT_ONCE);
    for (let time = Date.parse(going[0]?.[0]?.time ?? ""); going.length > 0; time += 30_000) {
      const message = going[Math.floor(random() * going.length)]?.shift();
      if (message) messages.push({ ...message, time: new Date(time).toISOString() });
      going = going.filter((talk) => talk.length > 0);
    }
  }
  return { ...conversation, messages };
}
