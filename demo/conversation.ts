import { z } from "zod";
import type { ScriptedModel, Step } from "../harness/model.ts";
import { WEST_TOTAL } from "./documents.ts";

/** The chat that the conversation takes place in. People and groups go by the names that the demo prints. */
export interface Venue {
  /** Writes to the bot, in private or with a mention in a group, and gives its answer. */
  ask: (person: string, place: string, text: string) => Promise<string>;
  /** Writes in a group, and not to the bot. */
  post: (person: string, group: string, text: string) => void;
  /** The bot's next message there. */
  next: (person: string, place: string) => Promise<string>;
  /** What the newest progress message shows now. */
  progress: () => string | undefined;
  /** Presses a button of the bot's last message. */
  press: (person: string, title: string) => void;
  remove: (person: string, group: string) => Promise<void>;
  uidOf: (person: string) => string;
  groupIdOf: (group: string) => string;
}

export const DM = "DM";

const SUM_OF_WEST = "SELECT Region, count(*) AS orders, sum(Amount) AS sales FROM Sheet1 WHERE Region = 'West'";

interface Exchange {
  person: string;
  place: string;
  text: string;
  /** The model's tool calls, each made from the result of the one before. */
  calls: ((previous: ToolResult | undefined) => Step)[];
  /** The messages that the model picks for its answer. Default: all. */
  about?: RegExp;
  /** The question that the plugin must put to the person first, who then agrees. */
  asks?: RegExp;
  expect: RegExp;
}

const messageSchema = z.object({
  seq: z.number(),
  from: z.string(),
  content: z.string(),
  target: z.string().optional(),
  ref: z.string().optional(),
  conversation: z.string().optional(),
  replyTo: z.object({ from: z.string(), content: z.string() }).optional(),
});
export const resultSchema = z.union([
  z.object({ ok: z.literal(false), code: z.string(), error: z.string() }),
  z.object({
    ok: z.literal(true),
    data: z.object({
      sharedGroups: z.array(z.object({ groupName: z.string(), memberCount: z.number() })).optional(),
      messages: z.array(messageSchema).optional(),
      conversations: z
        .array(z.object({ target: z.string(), conversation: z.string(), messages: z.array(messageSchema) }))
        .optional(),
      files: z.array(z.object({ name: z.string(), text: z.string() })).optional(),
    }),
  }),
]);
type ToolResult = z.infer<typeof resultSchema>;

/** The scripted model's answer is only ever what the tool returned. */
export function retell(result: ToolResult, about = /(?:)/): string {
  if (!result.ok) return `${result.error} (${result.code})`;
  const { sharedGroups, messages = [], conversations, files } = result.data;
  if (files) return files.map(({ name, text }) => `${name}:\n${text.trim()}`).join("\n");
  if (conversations) {
    const lines = conversations
      .filter(({ target }) => target.startsWith("group:"))
      .map(({ conversation, messages: all }) => {
        const last = all.at(-1);
        return `[${conversation}] ${all.length} messages, last ${last?.from}: ${last?.content}`;
      });
    return lines.join("\n");
  }
  if (sharedGroups)
    return sharedGroups
      .map(({ groupName, memberCount }) => `${groupName} (${memberCount} members)`)
      .sort()
      .join(", ");
  const lines = messages
    .filter(({ content }) => about.test(content))
    .map(({ from, content, conversation, replyTo }) => {
      const answered = replyTo ? `\n  in reply to ${replyTo.from}: ${replyTo.content}` : "";
      return `${conversation ? `[${conversation}] ` : ""}${from}: ${content}${answered}`;
    });
  return lines.join("\n") || "No message that you may read matches.";
}

function exchanges(venue: Venue): Exchange[] {
  const read =
    (target: string, more: object = {}) =>
    (): Step => ({ tool: "dmwork_read", args: { target, ...more } });
  const search =
    (args: object = {}) =>
    (): Step => ({ tool: "dmwork_search", args });
  const architecture = `group:${venue.groupIdOf("Architecture")}`;
  const annsDm = `user:${venue.uidOf("Ann")}`;
  const openHit =
    (more: object = {}) =>
    (found: ToolResult | undefined): Step => {
      const hit = found?.ok ? found.data.messages?.[0] : undefined;
      return read(hit?.target ?? "", { seq: hit?.seq, ...more })();
    };
  return [
    {
      person: "Ann",
      place: DM,
      text: "What did we decide in the architecture group?",
      calls: [read("architecture")],
      about: /^Decided/,
      expect: /Olga: Decided: we use Kafka/,
    },
    {
      person: "Ann",
      place: DM,
      text: "Who is in charge of migrating the database?",
      calls: [search({ question: "Who is in charge of migrating the database?", limit: 2 })],
      expect: /Olga: Leave it with me/,
    },
    {
      person: "Ann",
      place: DM,
      text: "What did I miss in the last week?",
      calls: [search({ since: "7 days ago", compact: true })],
      expect: /^(?=[^]*\[Architecture\])(?=[^]*\[Architecture \/ Storage\])(?=[^]*\[General\])/,
    },
    {
      person: "Ann",
      place: DM,
      text: "What did Olga agree to?",
      calls: [search({ query: "同意", from: "Olga" })],
      expect: /Olga: 同意\s+in reply to Bob: Let's move the release/,
    },
    {
      person: "Ann",
      place: DM,
      text: "What does the quote file say?",
      calls: [search({ query: "报价单", from: "Olga" }), openHit()],
      expect: /报价单\.csv:[^]*服务器,42000/,
    },
    {
      person: "Ann",
      place: DM,
      text: "Which document mentions Tomcat?",
      calls: [search({ query: "Tomcat", has: ["file"] })],
      expect: /runbook\.docx\] [^]*runs on Tomcat 9/,
    },
    {
      person: "Ann",
      place: DM,
      text: "What were West's sales in the sales sheet?",
      calls: [search({ query: "sales", has: ["file"] }), openHit({ sql: SUM_OF_WEST })],
      expect: new RegExp(`West\\s+1000\\s+${WEST_TOTAL}$`),
    },
    {
      person: "Ann",
      place: "General",
      text: "Tell them what I told you in private about my review.",
      calls: [read(annsDm)],
      about: /^Remind me/,
      asks: /Ann[^]*你和我的私信/,
      expect: /Ann: Remind me: my review is on Thursday/,
    },
    {
      person: "Ann",
      place: DM,
      text: "Which groups do we share?",
      calls: [search()],
      expect: /^Architecture .*General /,
    },
    {
      person: "Ann",
      place: DM,
      text: "谁提到过部署方案？",
      calls: [search({ query: "部署方案" })],
      expect: /^(?=[^]*\[Architecture\])(?=[^]*\[General\])/,
    },
    {
      person: "Zed",
      place: DM,
      text: "谁提到过部署方案？",
      calls: [search({ query: "部署方案" })],
      expect: /^No message/,
    },
    { person: "Bob", place: DM, text: "Show me your chat with Ann.", calls: [read(annsDm)], expect: /\(foreign_dm\)$/ },
    {
      person: "Bob",
      place: DM,
      text: "Then read me the architecture group.",
      calls: [read(architecture)],
      expect: /\(not_member\)$/,
    },
  ];
}

export function printerOf(print: (line: string) => void): (speaker: string, text: string) => void {
  return (speaker, text) => print(speaker.padEnd(15) + text.replace(/\n(?=.)/g, `\n${" ".repeat(15)}`));
}

/** Holds the conversation and prints it. Gives what went wrong. */
export async function converse(venue: Venue, model: ScriptedModel, print: (line: string) => void): Promise<string[]> {
  const faults: string[] = [];
  const say = printerOf(print);
  for (const { person, place, text, calls, about, asks, expect } of exchanges(venue)) {
    model.when(text, ({ results }) => {
      const last = results.at(-1);
      const result = last === undefined ? undefined : resultSchema.parse(JSON.parse(last));
      return calls[results.length]?.(result) ?? (result ? retell(result, about) : "");
    });
    say(`${person} (${place})`, text);
    let answer = await venue.ask(person, place, text);
    if (asks) {
      say("Pip", `${answer}\n`);
      if (!asks.test(answer)) faults.push(`"${text}" should first get a question that matches ${String(asks)}.`);
      say(`${person} (${place})`, "(presses 确认)");
      venue.press(person, "确认");
      answer = await venue.next(person, place);
    }
    say("Pip", `${answer}\n`);
    if (!expect.test(answer)) faults.push(`The answer to "${text}" should match ${String(expect)}.`);
  }
  return faults;
}
