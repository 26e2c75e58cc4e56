import { z } from "zod";
import { apiUrlSchema, botTokenSchema } from "../../client/options.ts";
import { wsUrlSchema } from "../../realtime/options.ts";
import { choice, flag, LOCALES, rulesShape, searchSettingsShape, originsSchema } from "../../recall/options.ts";
import { tidy } from "../../util/text.ts";
import { EMBEDDINGS_SECTION } from "./embeddings.ts";
import { field, section, table, type ValuesOf } from "./fields.ts";

function whole(least: number, most: number): z.ZodType<number> {
  const advice = `must be a whole number from ${least} to ${most}`;
  const fromText = (value: unknown): unknown =>
    typeof value === "string" && tidy(value) ? Number(tidy(value)) : value;
  return z.preprocess(fromText, z.int(advice).min(least, advice).max(most, advice));
}

const text = z.string("must be text");
const uids = z.array(
  z.union([z.string(), z.number()]).transform((uid) => tidy(String(uid))),
  'must be a list of uids, such as ["ann"]',
);
const TOOLS_ADVICE = 'must be a list of tool names, or "*"';
const tools = z.union(
  [z.literal("*").transform(() => ["*"]), z.array(z.string().trim().min(1), TOOLS_ADVICE)],
  TOOLS_ADVICE,
);
const NOBODY: string[] = [];
const HOUR_MS = 3_600_000;

const GROUP_FIELDS = {
  enabled: field(flag, "False makes the bot ignore this group, and keeps it from being read or searched.", {
    ifBad: false,
  }),
  requireMention: field(flag, "Overrides `requireMention` and the group's own mention preference.", { ifBad: true }),
  ignoreMentionAll: field(flag, "Overrides `ignoreMentionAll`."),
  historyLimit: field(whole(0, 100), "Overrides `historyLimit`."),
  allowFrom: field(uids, "The only people whom the bot answers here.", { ifBad: NOBODY }),
  senderTools: field(tools, "Overrides `senderTools`.", { ifBad: NOBODY }),
  systemPrompt: field(text, "Extra instructions for turns in this group."),
  recall: section({
    enabled: field(flag, "False keeps this group from being read or searched from anywhere else.", { ifBad: false }),
    sinceJoin: field(flag, "Overrides `recall.sinceJoin`.", { ifBad: true }),
  }),
};

/** Every key of an account. A bad value is reported and replaced: by `ifBad` where it restricts, else by the default. */
export const ACCOUNT_FIELDS = {
  botToken: field(botTokenSchema, "The bot's `bf_…` token, an app's `app_…` token (DMs only), or a SecretRef.", {
    vital: true,
  }),
  apiUrl: field(apiUrlSchema, "The server's address. It may carry a path.", {
    default: "http://localhost:8090",
    vital: true,
  }),
  wsUrl: field(wsUrlSchema, "The socket's address, if not the one that the server gives."),
  cdnUrl: field(apiUrlSchema, "The base of relative media paths, if not the API's download route."),
  name: field(text, "A label for status output."),
  enabled: field(flag, "False keeps the account from starting.", { default: true }),
  locale: field(choice(LOCALES), "The language of refusals and notices: `zh` or `en`.", { default: "zh" }),
  dmPolicy: field(
    choice(["open", "pairing", "allowlist", "disabled"]),
    "Who may DM the bot: `open`, `pairing`, `allowlist` or `disabled`.",
    { default: "open", ifBad: "disabled" },
  ),
  allowFrom: field(uids, "Who may DM the bot. With `open`, leaving it out means everyone.", { ifBad: NOBODY }),
  groupPolicy: field(
    choice(["open", "allowlist", "disabled"]),
    "`open`, `disabled`, or `allowlist`, which admits the groups named in `groups` and the senders in `groupAllowFrom`.",
    { default: "open", ifBad: "disabled" },
  ),
  groupAllowFrom: field(uids, "The only people whom the bot answers in groups.", { ifBad: NOBODY }),
  requireMention: field(flag, "Groups and threads are answered only when the bot is mentioned.", { default: true }),
  ignoreMentionAll: field(flag, "A mention of everyone does not wake the bot.", { default: false }),
  historyLimit: field(whole(0, 100), "How many unaddressed group messages a turn gets as context, 0 to 100.", {
    default: 20,
  }),
  historyPromptTemplate: field(text, "Frames that context. `{messages}` is a JSON array and `{count}` its length."),
  senderTools: field(tools, 'Tools that every sender gets besides the safe ones: names, or `"*"`.', {
    default: NOBODY,
  }),
  confirmActions: field(
    flag,
    "A person is asked before the bot sends to another conversation or changes a group for them.",
    {
      default: true,
    },
  ),
  sources: field(
    choice(["forward", "text", "off"]),
    "How an answer shows the messages that it cites: `text` ends it with a line for each, `forward` also sends the originals in a DM, and `off` does neither.",
    { default: "forward" },
  ),
  replyToMode: field(
    choice(["off", "first", "all"]),
    "Which parts of a reply quote the question: `off`, `first` or `all`.",
    { default: "off" },
  ),
  textChunkLimit: field(
    whole(200, 50_000),
    "Longer replies are split, at Markdown boundaries. So is one that the server would cut.",
    { default: 4000 },
  ),
  debounceMs: field(
    whole(0, 30_000),
    "One sender's messages this close together make one turn. Default: the host's `messages.inbound` setting, else 500.",
  ),
  dispatchTimeoutMs: field(whole(1000, 24 * HOUR_MS), "A turn that takes longer is aborted.", { default: 600_000 }),
  maxTurnsPerHour: field(
    whole(0, 100_000),
    "How many turns one person may start in an hour. The owner has no limit, and 0 lifts it for everyone.",
    { default: 300 },
  ),
  progressAfterMs: field(whole(0, HOUR_MS), "A turn that runs this long shows a progress message. 0 turns that off.", {
    default: 20_000,
  }),
  setCommands: field(
    flag,
    "Replaces the bot's command menu in the chat apps at each start. The old menu cannot be read back.",
    { default: false },
  ),
  catchUpMaxAgeMs: field(whole(0, 7 * 24 * HOUR_MS), "Missed messages older than this are not answered.", {
    default: 24 * HOUR_MS,
  }),
  heartbeatIntervalMs: field(whole(5000, HOUR_MS), "The time between HTTP heartbeats.", { default: 30_000 }),
  mediaMaxMb: field(whole(1, 100), "The largest incoming attachment that is downloaded.", { default: 20 }),
  mediaOrigins: field(
    originsSchema,
    "Private-network origins, besides the server's own, that attachments may be fetched from.",
    { default: NOBODY },
  ),
  recall: section({
    enabled: field(flag, "False limits everyone but the operator to the current conversation.", {
      default: true,
      ifBad: false,
    }),
    ownerAccess: field(
      rulesShape.ownerAccess.unwrap(),
      "What the owner may read from their own DM beyond their own conversations: `all`, `groups` or `none`.",
      { default: "all", ifBad: "none" },
    ),
    audience: field(
      choice(["ask", "requester", "everyone"]),
      "When a group's turn reads what not everyone there may: `ask` the requester, let the `requester` read it, or refuse it unless `everyone` may.",
      { default: "ask", ifBad: "everyone" },
    ),
    sinceJoin: field(flag, "Hides what was said before the requester joined.", { default: false, ifBad: true }),
    requireSpace: field(flag, "A member must also be in the group's space. This shuts out a group's outsiders too.", {
      default: false,
      ifBad: true,
    }),
  }),
  search: section({
    backend: field(
      searchSettingsShape.backend.unwrap(),
      "`auto` (the local index, and the server's search where that lacks history), `local`, or `server` and `off`, which store nothing.",
      { default: "auto", ifBad: "off" },
    ),
    retentionDays: field(whole(1, 36_500), "How many days of messages the local index keeps. Default: all."),
    files: field(
      flag,
      "Puts the text of documents in the local index, so that a search finds what they say. False erases that text at the next start.",
      { default: true, ifBad: false },
    ),
    timeZone: field(
      searchSettingsShape.timeZone.unwrap(),
      "The zone of dates and times in turns, reads, searches and schedules, such as `Asia/Shanghai`. Default: `agents.defaults.userTimezone`, else the machine's.",
    ),
    embeddings: EMBEDDINGS_SECTION,
  }),
  schedules: section({
    enabled: field(flag, "False stops people's reminders, digests and watches from being made or run.", {
      default: true,
      ifBad: false,
    }),
    maxPerPerson: field(whole(0, 100), "How many schedules and watches one person may have.", { default: 10 }),
    minIntervalMs: field(whole(0, 31 * 24 * HOUR_MS), "The least time between two runs of a new schedule.", {
      default: HOUR_MS,
    }),
  }),
  groups: table(GROUP_FIELDS, 'Settings by group id. `"*"` is for every group.'),
};

export type AccountSettings = ValuesOf<typeof ACCOUNT_FIELDS>;
export type GroupSettings = ValuesOf<typeof GROUP_FIELDS>;
