import { decodePayload, type Mention, type Payload, PayloadType } from "../client/payloads/payload.ts";
import { ChannelType, groupChannel, isId, parseTarget, splitThread } from "../client/target.ts";
import { quote } from "../util/text.ts";
import type { Address, Backend, Entry } from "./backend.ts";
import { Presses } from "./cards/presses.ts";
import { Notices } from "./notices.ts";
import type {
  BotOptions,
  ChangeOptions,
  GroupOptions,
  MemberOptions,
  PersonOptions,
  PostedMessage,
  PostOptions,
  PressOutcome,
  ThreadOptions,
} from "./scenario-options.ts";
import { currentBodyOf, seenIn, type SeenMessage } from "./seen.ts";
import {
  type Features,
  type Group,
  hexId,
  isApp,
  isAvatar,
  isPeer,
  noMarkdown,
  type RoleName,
  seconds,
  type Thread,
  type World,
} from "./world.ts";

const WEBHOOK_PREFIX = "iwh_";
const STRANGER_REPLY = "请先添加好友后再与我对话";

function requireNew(kind: string, id: string, isTaken: boolean): void {
  if (!isId(id)) throw new Error(`${quote(id)} cannot be a ${kind}'s id. Use letters, digits, "_", "." and "-".`);
  if (isTaken) throw new Error(`The fake already has a ${kind} ${quote(id)}. Choose another id.`);
}

function payloadOf(content: string | object): object {
  return typeof content === "string" ? { type: PayloadType.TEXT, content } : content;
}

function mentionOf(mention: string[] | Mention | undefined): Mention | undefined {
  return Array.isArray(mention) ? { uids: mention } : mention;
}

/** What people do on the server. Each change tells the bots what the real server would tell them, and no more. */
export class Scenario {
  readonly #world: World;
  readonly #backend: Backend;
  readonly #notices: Notices;
  readonly #presses: Presses;
  #reactionCount = 0;

  constructor(world: World, backend: Backend) {
    this.#world = world;
    this.#backend = backend;
    this.#notices = new Notices(world, backend);
    this.#presses = new Presses(world, backend);
  }

  /** Makes a space, or adds members to one. */
  addSpace(id: string, members: string[] = []): void {
    const added = members.map((uid) => this.#world.user(uid).uid);
    this.#world.spaces.set(id, new Set([...(this.#world.spaces.get(id) ?? []), ...added]));
  }

  /** No bot is told, and the person stays in the space's groups and a friend of its bots. Default: the first space. */
  removeFromSpace(uid: string, space?: string): void {
    const world = this.#world;
    world.space(space ?? [...world.spaces.keys()][0] ?? "").delete(world.user(uid).uid);
  }

  /**
   * Puts the database and the server in these zones, in hours east of UTC. Where they differ, the times at which
   * members joined are off by the difference, and only the notices have the true ones.
   */
  setZones(zones: { database?: number; server?: number }): void {
    Object.assign(this.#world.zones, zones);
  }

  addPerson(uid: string, options: PersonOptions = {}): void {
    const world = this.#world;
    requireNew("user", uid, world.users.has(uid));
    const spaces = (options.spaces ?? [...world.spaces.keys()].slice(0, 1)).map((id) => world.space(id));
    world.users.set(uid, { uid, name: options.name ?? uid.charAt(0).toUpperCase() + uid.slice(1) });
    for (const space of spaces) space.add(uid);
  }

  /** Gives the bot's token. */
  addBot(uid: string, options: BotOptions): string {
    const world = this.#world;
    const { owner, friends = [], token = `bf_${uid}_token` } = options;
    for (const person of [owner, ...friends]) world.user(person);
    if (world.findBotByToken(token)) throw new Error("Another bot of the fake has that token. Choose another.");
    this.addPerson(uid, options);
    world.bots.set(uid, { ...world.user(uid), token, owner, friends: new Set(friends) });
    return token;
  }

  /**
   * Turns a bot (by default the first) into a later server's avatar. It has no owner, has DMs with everyone who is now in
   * its spaces, keeps only its `unlisted` groups, and is refused search, look-ups and management.
   */
  makeAvatar(uid?: string): void {
    const world = this.#world;
    this.#requireLater("avatars");
    const bot = world.bot(uid);
    bot.owner = "";
    bot.friends = new Set(world.spacesOf(bot.uid).flatMap((space) => [...world.space(space)]));
    for (const group of world.groupsOf(bot.uid))
      if (!group.unlisted) this.removeMember(group.groupNo, bot.uid, { silent: true });
  }

  /** On a later server, the owners change which cards their bots may send. Each bot gets `bot_setting_updated`. */
  allowCards(allowed: NonNullable<Features["cardsAllowed"]>): void {
    this.#requireLater("card switches");
    this.#world.features.cardsAllowed = allowed;
    for (const bot of this.#world.bots.keys()) this.queueEvent("bot_setting_updated", { scope: "bot_setting" }, bot);
  }

  /** Without a uid, the first bot's. */
  tokenOf(bot?: string): string {
    return this.#world.bot(bot).token;
  }

  /** Replaces a bot's token, so that the old one is refused. */
  setToken(token: string, bot?: string): void {
    this.#world.bot(bot).token = token;
  }

  /** Lets a bot (by default the first) read and answer this user's DMs. */
  addFriend(uid: string, bot?: string): void {
    this.#world.bot(bot).friends.add(this.#world.user(uid).uid);
  }

  /**
   * Lets a bot (by default the first) send and search as this person, with `on_behalf_of`. From then on, DMs to the
   * person, and mentions of them in groups without the bot, are copied to the bot as DMs from that person.
   */
  grantPersona(uid: string, { prompt = "", bot }: { prompt?: string; bot?: string } = {}): void {
    this.#world.bot(bot).persona = { grantor: this.#world.user(uid).uid, prompt };
  }

  /** Stores a secret that this person's bots can resolve, and gives its id. */
  addSecret(owner: string, name: string, value: string): string {
    const id = hexId();
    this.#world.secrets.push({ id, owner: this.#world.user(owner).uid, name, value });
    return id;
  }

  /** Unless it is silent, the group's first message is the notice of its making. */
  addGroup(groupNo: string, options: GroupOptions): void {
    const world = this.#world;
    const { members, creator = members[0] ?? "", managers = [], botAdmins = [] } = options;
    requireNew("group", groupNo, world.findGroup(groupNo) !== undefined);
    const group: Group = {
      groupNo,
      name: options.name ?? groupNo,
      notice: "",
      creator,
      space: options.space ?? world.spacesOf(creator)[0],
      createdAt: seconds(options.createdAt),
      disbanded: false,
      unlisted: options.unlisted ?? false,
      allowsUnmentioned: true,
      members: new Map(),
      threads: new Map(),
      webhooks: new Set(),
      md: noMarkdown(),
    };
    for (const uid of new Set([creator, ...members, ...managers, ...botAdmins])) {
      const role = uid === creator ? "creator" : managers.includes(uid) ? "manager" : "member";
      this.#seat(group, uid, { role, botAdmin: botAdmins.includes(uid), joinedAt: group.createdAt });
    }
    world.groups.set(groupNo.toLowerCase(), group);
    if (!options.silent) this.#notices.created(group);
  }

  /** The uids in a group now, bots included. */
  membersOf(groupNo: string): string[] {
    return [...this.#world.group(groupNo).members.keys()];
  }

  /** Adds one member or several. Those already in the group are left as they are. */
  addMember(groupNo: string, uids: string | string[], options: MemberOptions = {}): void {
    const group = this.#world.group(groupNo);
    const added = [...new Set([uids].flat())].filter((uid) => !group.members.has(uid));
    for (const uid of added) this.#seat(group, uid, options);
    if (options.silent || added.length === 0) return;
    const [by, at] = [options.by ?? group.creator, seconds(options.joinedAt)];
    if (options.byLink) for (const uid of added) this.#notices.joinedByLink(group, uid, by, at);
    else this.#notices.joined(group, added, by, at);
  }

  /** With `by` set to the member, they leave by choice, which posts a notice. A removed bot is told nothing. */
  removeMember(groupNo: string, uid: string, options: ChangeOptions = {}): void {
    const group = this.#world.group(groupNo);
    group.members.delete(this.#world.member(groupNo, uid).uid);
    for (const thread of group.threads.values()) thread.participants.delete(uid);
    if (options.silent) return;
    if (options.by === uid) this.#notices.left(group, uid);
    else this.#notices.membersChanged(group);
  }

  /** Making someone the creator makes the last creator a plain member. */
  setRole(groupNo: string, uid: string, role: RoleName): void {
    const group = this.#world.group(groupNo);
    const member = this.#world.member(groupNo, uid);
    if (role === "creator") {
      const last = group.members.get(group.creator);
      if (last) last.role = "member";
      group.creator = uid;
    }
    member.role = role;
    this.#notices.membersChanged(group);
  }

  setBotAdmin(groupNo: string, bot: string, isAdmin = true): void {
    this.#world.member(groupNo, this.#world.bot(bot).uid).botAdmin = isAdmin;
  }

  /** A blacklisted member is listed like any other. A blacklisted bot gets no live messages. */
  blacklist(groupNo: string, uid: string, isBlacklisted = true): void {
    this.#world.member(groupNo, uid).blacklisted = isBlacklisted;
    this.#notices.membersChanged(this.#world.group(groupNo));
  }

  updateGroup(groupNo: string, fields: { name?: string; notice?: string }, options: ChangeOptions = {}): void {
    const group = this.#world.group(groupNo);
    for (const field of ["name", "notice"] as const) {
      const value = fields[field];
      if (value === undefined) continue;
      group[field] = value;
      if (!options.silent) this.#notices.updated(group, field, options.by ?? group.creator);
    }
  }

  /** It stays in the bot's list, with its webhooks turned off. Only the older generation deletes its history. */
  disband(groupNo: string, options: ChangeOptions = {}): void {
    const group = this.#world.group(groupNo);
    group.disbanded = true;
    for (const { record } of group.webhooks) record.status = 0;
    if (!options.silent) this.#notices.disbanded(group, options.by ?? group.creator);
    if (this.#world.generation === "older") this.#backend.dropLog(groupChannel(group.groupNo));
  }

  /**
   * `noMention` is the owner's wish that the bot answer unmentioned, which the server announces in the group unless it is
   * `silent`. `groupAllows` is the group's consent.
   */
  setMentionPreference(
    groupNo: string,
    options: { noMention?: boolean; groupAllows?: boolean; bot?: string; silent?: boolean },
  ): void {
    const group = this.#world.group(groupNo);
    const member = this.#world.member(groupNo, this.#world.bot(options.bot).uid);
    member.answersUnmentioned = options.noMention ?? member.answersUnmentioned;
    group.allowsUnmentioned = options.groupAllows ?? group.allowsUnmentioned;
    if (options.noMention !== undefined && !options.silent && this.#world.generation === "current")
      this.#notices.mentionPreferenceChanged(group, member.uid, options.noMention);
  }

  /** Makes the thread with this full id, such as `g1____t7`. */
  addThread(threadId: string, options: ThreadOptions = {}): void {
    const { groupNo, shortId } = splitThread(threadId);
    if (shortId === undefined) throw new Error(`${quote(threadId)} is not a thread's id. Write <group>____<thread>.`);
    const group = this.#world.group(groupNo);
    requireNew("thread", shortId, group.threads.has(shortId));
    const { name = shortId, by: creator = group.creator } = options;
    const createdAt = seconds(options.createdAt);
    const participants = new Map([[this.#world.member(groupNo, creator).uid, createdAt]]);
    const thread: Thread = { shortId, name, creator, createdAt, participants, state: "active", md: noMarkdown() };
    group.threads.set(shortId, thread);
    if (!options.silent) this.#notices.threadCreated(group, thread);
    if (!options.source) return;
    const { message_id, from_uid, body } = this.#entryOf(options.source.message);
    const { payload } = options.source;
    thread.sourceMessageId = message_id;
    const first = { ...groupChannel(group.groupNo, shortId), from_uid, body: payload ? JSON.stringify(payload) : body };
    this.#backend.append({ ...first, timestamp: createdAt }, options.silent);
  }

  archiveThread(threadId: string): void {
    this.#world.thread(threadId).state = "archived";
  }

  /** Its history stays readable, and no bot is told. */
  deleteThread(threadId: string): void {
    this.#world.thread(threadId).state = "deleted";
  }

  /** Writes a group's GROUP.md or, given a thread's id, its THREAD.md. Empty content deletes it. */
  setMd(channelId: string, content: string, options: ChangeOptions = {}): void {
    const { groupNo, shortId } = splitThread(channelId);
    const group = this.#world.group(groupNo);
    const holder = shortId === undefined ? group : this.#world.thread(channelId);
    const { by = group.creator } = options;
    holder.md = { content, version: holder.md.version + 1, updatedAt: seconds(), updatedBy: content && by };
    if (!options.silent) this.#notices.markdownChanged(group, shortId, holder.md, by);
  }

  /**
   * Posts text or any payload as a user, or as a webhook (`iwh_…`). `to` is `group:<id>` or `user:<recipient>`. The sender's own `user:<uid>`, which
   * is what a bot calls that DM, reaches the first bot.
   */
  post(from: string, to: string, content: string | object, options: PostOptions = {}): PostedMessage {
    const payload = payloadOf(content);
    const { mention, space } = options;
    const whole = { ...payload, ...(mention && { mention: mentionOf(mention) }), ...(space && { space_id: space }) };
    return this.postRaw(from, to, JSON.stringify(whole), options);
  }

  /** Posts exactly this text as the payload, JSON or not. */
  postRaw(from: string, to: string, body: string, options: Omit<PostOptions, "mention" | "space"> = {}): PostedMessage {
    const timestamp = seconds(options.timestamp);
    const { channel_id, channel_type } = this.#addressOf(from, to);
    const entry = this.#backend.append(
      { channel_id, channel_type, from_uid: from, body, timestamp, expire: options.expire },
      options.silent,
    );
    if (channel_type === ChannelType.THREAD) {
      const { participants } = this.#world.thread(channel_id);
      if (!participants.has(from)) participants.set(from, timestamp);
    }
    if (channel_type === ChannelType.DM && !options.silent) this.#turnStrangerAway(entry);
    return { message_id: entry.message_id, message_seq: entry.message_seq, timestamp };
  }

  /** Posts a payload that looks like one of the server's commands, as any member can. It enters the log. */
  imitateCommand(from: string, to: string, cmd: string, param?: object): PostedMessage {
    const body = JSON.stringify({ type: PayloadType.COMMAND, cmd, param });
    const draft = { ...this.#addressOf(from, to), from_uid: from, body, syncOnce: true };
    const { message_id, message_seq, timestamp } = this.#backend.append(draft);
    return { message_id, message_seq, timestamp };
  }

  /**
   * Presses the `Action.Submit` with this id in a card's current frame. Where the server would refuse, it throws an error
   * with the reason, and with the `code` `card_action_denied` for a non-member or else `card_action_invalid`.
   */
  press(
    who: string,
    message: string | { message_id: string },
    actionId: string,
    inputs: Record<string, string> = {},
  ): PressOutcome {
    return this.#presses.press(who, this.#entryOf(message), actionId, inputs);
  }

  /** Queues any event that is no message for a bot (by default the first), as later servers have more kinds. */
  queueEvent(type: string, data: Record<string, unknown>, bot?: string): void {
    this.#backend.queueEvent(this.#world.bot(bot).uid, type, structuredClone(data));
  }

  /** What a person who opens the chat sees of a message: its last edit, or else what was first sent. */
  currentFrame(message: string | { message_id: string }): Payload {
    return decodePayload(currentBodyOf(this.#entryOf(message)));
  }

  /**
   * What a person sees who opens a conversation in the web app, oldest first. In a group, bots' texts that follow each
   * other are folded behind the last, and a text that is too large is cut. `to` is as for `post`.
   *
   * @example
   * const seen = fake.seenBy("ann", "group:g1");
   * console.log(seen.map(({ text }) => text), seen.flatMap(({ folded }) => folded));
   */
  seenBy(person: string, to: string): SeenMessage[] {
    return seenIn(this.#world, person, this.#backend.log(person, this.#addressOf(person, to)));
  }

  /** Revokes a message, by default as its author. History still returns it whole. */
  recall(message: string | { message_id: string }, options: ChangeOptions = {}): void {
    const entry = this.#withdraw(message, "revoked");
    const { by = entry.from_uid } = options;
    const isRecipient = entry.channel_type === ChannelType.DM && by === entry.channel_id;
    const address = isRecipient ? { ...entry, channel_id: entry.from_uid } : entry;
    if (!options.silent) this.#backend.command(by, address, "messageRevoke", { message_id: entry.message_id });
  }

  /**
   * Edits a message, to this text or payload if one is given. Bots hear only that some message changed. History keeps the
   * first text, and only a later server's route for one message has the new one.
   */
  editMessage(message: string | { message_id: string }, content?: string | object): void {
    const entry = this.#entryOf(message);
    if (content !== undefined) {
      const body = JSON.stringify(payloadOf(content));
      entry.edited = { cardSeq: undefined, isLive: true, ...entry.edited, body, at: seconds() };
    }
    entry.edits = (entry.edits ?? 0) + 1;
    this.#backend.command(entry.from_uid, entry, "syncMessageExtra", undefined, true);
  }

  /** Puts an emoji on a message. Only a later server's route for one message shows it. */
  react(who: string, message: string | { message_id: string }, emoji: string): void {
    const { uid } = this.#world.user(who);
    const entry = this.#entryOf(message);
    const others = entry.reactions?.filter((it) => it.uid !== uid || it.emoji !== emoji) ?? [];
    entry.reactions = [...others, { uid, emoji, seq: ++this.#reactionCount, at: seconds() }];
  }

  /** Deletes a message for everyone. Bots hear the same as for an edit, and history still returns it whole. */
  deleteMessage(message: string | { message_id: string }): void {
    const entry = this.#withdraw(message, "deleted");
    this.#backend.command(entry.from_uid, entry, "syncMessageExtra", undefined, true);
  }

  /** Clears a group's history, but not its threads', for everyone. The bot's history and search still return all of it. */
  clearHistory(groupNo: string, options: Pick<ChangeOptions, "by"> = {}): void {
    const group = this.#world.group(groupNo);
    const { by = group.creator } = options;
    const address = groupChannel(group.groupNo);
    for (const entry of this.#backend.log(by, address)) entry.cleared = true;
    this.#backend.command(by, address, "messageErase", { ...address, erase_type: "all", from_uid: by });
  }

  #requireLater(what: string): void {
    if (!this.#world.isLater)
      throw new Error(`Only later servers have ${what}. Make the fake with generation: "later".`);
  }

  #entryOf(message: string | { message_id: string }): Entry {
    return this.#backend.entry(typeof message === "string" ? message : message.message_id);
  }

  #withdraw(message: string | { message_id: string }, how: NonNullable<Entry["withdrawn"]>): Entry {
    const entry = this.#entryOf(message);
    entry.withdrawn = how;
    return entry;
  }

  #seat(group: Group, uid: string, { role = "member", botAdmin = false, joinedAt }: MemberOptions): void {
    const bot = this.#world.bots.get(uid);
    if (bot && isAvatar(bot) && !group.unlisted)
      throw new Error(`The avatar ${quote(uid)} cannot join an ordinary group. Make the group with unlisted: true.`);
    const flags = { botAdmin, blacklisted: false, answersUnmentioned: false };
    group.members.set(uid, { uid: this.#world.user(uid).uid, role, joinedAt: seconds(joinedAt), ...flags });
  }

  #addressOf(from: string, to: string): Address {
    const world = this.#world;
    const { channel_id, channel_type } = parseTarget(to);
    if (channel_type === ChannelType.DM) {
      world.user(from);
      return { channel_id: channel_id === from ? world.bot().uid : world.user(channel_id).uid, channel_type };
    }
    const { groupNo, shortId } = splitThread(channel_id);
    if (!from.startsWith(WEBHOOK_PREFIX)) world.member(groupNo, from);
    return groupChannel(world.group(groupNo).groupNo, shortId && world.thread(channel_id).shortId);
  }

  /** The server answers a stranger in the bot's name. */
  #turnStrangerAway({ from_uid, channel_id, channel_type }: Entry): void {
    const bot = this.#world.bots.get(channel_id);
    if (!bot || isApp(bot) || isPeer(bot, from_uid) || this.#world.bots.has(from_uid)) return;
    const payload = { content: STRANGER_REPLY, space_id: this.#world.spacesOf(bot.uid)[0], type: PayloadType.TEXT };
    this.#backend.append({ channel_id: from_uid, channel_type, from_uid: bot.uid, body: JSON.stringify(payload) });
  }
}
