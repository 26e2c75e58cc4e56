import { randomUUID } from "node:crypto";
import type { Schemas } from "../client/transport/operation.ts";
import { splitThread } from "../client/target.ts";
import { quote } from "../util/text.ts";

export type Generation = "current" | "older";

/** A `Date`, text that `Date` reads, or seconds since 1970. */
export type Time = Date | string | number;

export const Role = { member: 0, creator: 1, manager: 2 } as const;
export type RoleName = keyof typeof Role;

/** What an operator can add to a server. All are off by default, as on a plain installation. */
export interface Features {
  /** `"down"` is enabled, with an index that does not answer. */
  search: "disabled" | "on" | "down";
  /** How old a message must be before the search finds it. The real server's default is 600 seconds; here it is 0. */
  searchLagSeconds?: number;
  cards: boolean;
  /** A speech service, for voice context and transcripts. */
  speech: boolean;
  /** Tencent COS, the only storage that hands out upload credentials. */
  cos: boolean;
  /** As on later servers, `/events` holds an empty answer back for `wait` seconds. */
  eventWait?: boolean;
  /** On a later server, the cards that bots' owners allow: those that only display, or none. Default `"all"`. */
  cardsAllowed?: "all" | "display" | "none";
}

export interface User {
  uid: string;
  name: string;
}

export interface Bot extends User {
  token: string;
  /** Empty for an avatar. */
  owner: string;
  friends: Set<string>;
  persona?: { grantor: string; prompt: string };
}

export interface Member {
  uid: string;
  role: RoleName;
  joinedAt: number;
  botAdmin: boolean;
  blacklisted: boolean;
  answersUnmentioned: boolean;
}

export interface Markdown {
  content: string;
  version: number;
  updatedAt: number | undefined;
  updatedBy: string;
}

export interface Thread {
  shortId: string;
  name: string;
  creator: string;
  createdAt: number;
  state: "active" | "archived" | "deleted";
  /** Those who joined or posted, and when. Reading needs only the parent group. */
  participants: Map<string, number>;
  sourceMessageId?: string | undefined;
  md: Markdown;
}

export interface Webhook {
  record: Schemas["Webhook"];
  /** Newest first. */
  deliveries: Schemas["WebhookDelivery"][];
}

export interface Group {
  groupNo: string;
  name: string;
  notice: string;
  creator: string;
  space: string | undefined;
  createdAt: number;
  disbanded: boolean;
  unlisted: boolean;
  allowsUnmentioned: boolean;
  members: Map<string, Member>;
  threads: Map<string, Thread>;
  webhooks: Set<Webhook>;
  md: Markdown;
}

// As on the real server, an id holds its millisecond. It is far above 2^53 and odd, so a parser that rounds is caught.
const ID_EPOCH_MS = 1_288_834_974_657;

export function seconds(time: Time = Date.now() / 1000): number {
  const value = typeof time === "number" ? time : new Date(time).getTime() / 1000;
  if (value >= 0 && value < 2 ** 31) return Math.floor(value);
  throw new RangeError(`${quote(String(time))} is not a time. Give a Date, an ISO date or seconds since 1970.`);
}

export function isoTime(at: number): string {
  // `toISOString` would be a quarter of the work for a list of members, and takes several times as long as this.
  const time = new Date(at * 1000);
  const date = `${time.getUTCFullYear()}-${twoDigits(time.getUTCMonth() + 1)}-${twoDigits(time.getUTCDate())}`;
  return `${date}T${twoDigits(time.getUTCHours())}:${twoDigits(time.getUTCMinutes())}:${twoDigits(time.getUTCSeconds())}Z`;
}

export function plainTime(at: number): string {
  return isoTime(at).replace("T", " ").replace("Z", "");
}

const twoDigits = (value: number): string => (value < 10 ? `0${value}` : `${value}`);

export function hexId(): string {
  return randomUUID().replaceAll("-", "");
}

export function noMarkdown(): Markdown {
  return { content: "", version: 0, updatedAt: undefined, updatedBy: "" };
}

export function isApp(bot: Bot): boolean {
  return bot.token.startsWith("app_");
}

export function isAvatar(bot: Bot): boolean {
  return bot.owner === "";
}

/** Whether the bot may read and answer its DM with this user. An app has no owner's DM until the owner starts one. */
export function isPeer(bot: Bot, uid: string): boolean {
  return bot.friends.has(uid) || (uid === bot.owner && !isApp(bot) && !isAvatar(bot));
}

function missing(kind: string, id: string, method: string): never {
  throw new Error(`The fake has no ${kind} ${quote(id)}. Make it with ${method}() first.`);
}

/** Who and what exists on the fake server. `find…` may give nothing; the plain look-ups throw. */
export class World {
  readonly generation: Generation;
  /** A later server is of the current generation, and has additions. */
  readonly isLater: boolean;
  readonly users = new Map<string, User>();
  readonly bots = new Map<string, Bot>();
  /** Each space's members. */
  readonly spaces = new Map<string, Set<string>>();
  /** By lower-case id, since the server's database ignores case. */
  readonly groups = new Map<string, Group>();
  readonly features: Features = { search: "disabled", cards: false, speech: false, cos: false };
  readonly secrets: { id: string; owner: string; name: string; value: string }[] = [];
  /** By owner. */
  readonly voiceContexts = new Map<string, { context: string; at: number }>();
  /** Hours east of UTC of the database's clock, and of the zone that the server labels its times with. */
  readonly zones = { database: 0, server: 0 };
  #lastId = 0n;

  constructor(generation: Generation | "later") {
    this.isLater = generation === "later";
    this.generation = generation === "later" ? "current" : generation;
  }

  nextId(): string {
    const fromClock = (BigInt(Date.now() - ID_EPOCH_MS) << 22n) + 1n;
    this.#lastId = fromClock > this.#lastId ? fromClock : this.#lastId + 2n;
    return this.#lastId.toString();
  }

  /** A time from the database as the server writes it: the database's wall clock, with the server's own zone. */
  labelled(at: number): string {
    const { database, server } = this.zones;
    const time = isoTime(at + database * 3600);
    if (server === 0) return time;
    return time.replace("Z", `${server < 0 ? "-" : "+"}${isoTime(Math.abs(server) * 3600).slice(11, 16)}`);
  }

  user(uid: string): User {
    return this.users.get(uid) ?? missing("user", uid, "addPerson");
  }

  nameOf(uid: string): string {
    return this.users.get(uid)?.name ?? "";
  }

  /** Without a uid, the first bot. */
  bot(uid?: string): Bot {
    const bot = uid === undefined ? this.bots.values().next().value : this.bots.get(uid);
    return bot ?? missing("bot", uid ?? "at all", "addBot");
  }

  findBotByToken(token: string): Bot | undefined {
    for (const bot of this.bots.values()) if (bot.token === token) return bot;
    return undefined;
  }

  space(id: string): Set<string> {
    return this.spaces.get(id) ?? missing("space", id, "addSpace");
  }

  spacesOf(uid: string): string[] {
    return [...this.spaces].filter(([, members]) => members.has(uid)).map(([id]) => id);
  }

  findGroup(groupNo: string): Group | undefined {
    return this.groups.get(groupNo.toLowerCase());
  }

  group(groupNo: string): Group {
    return this.findGroup(groupNo) ?? missing("group", groupNo, "addGroup");
  }

  groupsOf(uid: string): Group[] {
    return [...this.groups.values()].filter((group) => group.members.has(uid));
  }

  member(groupNo: string, uid: string): Member {
    return this.group(groupNo).members.get(uid) ?? missing(`member in ${groupNo} called`, uid, "addMember");
  }

  botsIn(group: Group): Bot[] {
    return [...this.bots.values()].filter((bot) => group.members.has(bot.uid));
  }

  thread(channelId: string): Thread {
    const { groupNo, shortId = "" } = splitThread(channelId);
    return this.group(groupNo).threads.get(shortId) ?? missing("thread", channelId, "addThread");
  }
}
