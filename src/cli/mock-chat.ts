import { describeError } from "../client/errors.ts";
import { type Mention, type Payload, PayloadType } from "../client/payloads/payload.ts";
import { splitThread } from "../client/target.ts";
import { nodesOf } from "../testing/cards/rules.ts";
import type { FakeDmwork, PostedMessage, SentMessage } from "../testing/index.ts";
import { clip, quote, tidy } from "../util/text.ts";

export const CHAT_HELP = `Type a line to send it. @Pip mentions the bot. A line that starts with a colon is a command:
  :as NAME       Speak as olga (the bot's owner), ann or bob (its friends), or zed (a stranger)
  :in PLACE      Speak in dm, g1 (olga, ann), g2 (olga, ann, bob), or the thread g1____t7
  :recall        Recall your last message
  :press ID      Press that button on the newest card here that has it. Add inputs as name=value or name="two words"
  :add NAME      Add someone to this group
  :remove NAME   Remove someone from this group
  :kick          Kick the bot's socket
  :help          Show this list
  :quit          Stop the server`;

export const BOT = "bot_a";
const PEOPLE = ["olga", "ann", "bob", "zed"];
const PLACES = ["dm", "g1", "g2", "g1____t7"];
const MENTION = new RegExp(`[@＠](pip|${BOT}|${PEOPLE.join("|")})(?![a-z0-9_])`, "gi");
const SUBMIT = /^Action\.Submit$/;
const MAX_PAYLOAD_SHOWN = 500;

function uidOf(name: string): string {
  return name.toLowerCase() === "pip" ? BOT : name.toLowerCase();
}

function mentionsIn(text: string): Mention | undefined {
  const entities = [...text.matchAll(MENTION)].map(({ 0: whole, 1: name = "", index }) => {
    return { uid: uidOf(name), offset: index, length: whole.length };
  });
  return entities.length === 0 ? undefined : { uids: [...new Set(entities.map(({ uid }) => uid))], entities };
}

function idsOf(payload: Payload, role: RegExp): string[] {
  const nodes = payload.type === PayloadType.CARD ? nodesOf({ card: payload.card }) : [];
  return nodes.filter((node) => role.test(node.role)).map(({ fields }) => String(fields["id"]));
}

function describePayload(payload: Payload): string {
  if (payload.type !== PayloadType.CARD || payload.plain === undefined)
    return clip(JSON.stringify(payload), MAX_PAYLOAD_SHOWN);
  const inputs = idsOf(payload, /^Input\./)
    .map((id) => ` ${id}=…`)
    .join("");
  const buttons = idsOf(payload, SUBMIT).map((id) => `:press ${/\s/.test(id) ? `"${id}"` : id}${inputs}`);
  return [`[card] ${clip(payload.plain, MAX_PAYLOAD_SHOWN)}`, ...buttons].join("\n");
}

function oneOf(choices: string[], choice: string): string {
  if (choices.includes(choice)) return choice;
  throw new Error(`${quote(choice)} is not one of ${choices.join(", ")}.`);
}

/** One person's seat at the sample data: turns typed lines into messages and changes. */
export class Chat {
  readonly #fake: FakeDmwork;
  readonly #lastMessages = new Map<string, PostedMessage>();
  #speaker = "ann";
  #conversation = "dm";

  constructor(fake: FakeDmwork) {
    this.#fake = fake;
  }

  get place(): string {
    return `${this.#speaker} in ${this.#conversation}`;
  }

  /** Gives the text to show. A mistake is answered, never thrown. */
  handle(line: string): { text?: string | undefined; quit?: boolean } {
    const clean = tidy(line).toLowerCase();
    if (clean === "") return {};
    const [, command, argument = ""] = /^:([a-z]+)\s*(.*)/.exec(clean) ?? [];
    if (command === "quit") return { quit: true };
    try {
      // Ids and values keep their letter case.
      if (command === "press") return { text: this.#press(tidy(line).slice(":press".length)) };
      return { text: command === undefined ? this.#say(line.trim()) : this.#obey(command, argument) };
    } catch (error) {
      return { text: describeError(error) };
    }
  }

  describe({ target, text, payload }: SentMessage, isEdit = false): string {
    // A bot's text must not steer the terminal, or pass for a line of its own.
    const shown = (text ?? describePayload(payload)).replace(/\r?\n/g, "\n    ");
    return `Pip → ${quote(target).slice(1, -1)}${isEdit ? " (edited)" : ""}: ${shown.replace(/[^\P{Cc}\n\t]/gu, "\ufffd")}`;
  }

  #say(text: string): string | undefined {
    const fake = this.#fake;
    const isDm = this.#conversation === "dm";
    if (!isDm && !fake.membersOf(this.#group).includes(this.#speaker)) {
      return `${this.#speaker} is not in ${this.#group}. Join with :add ${this.#speaker}.`;
    }
    const [to, options] = isDm ? [`user:${BOT}`, { space: fake.spaceId }] : [`group:${this.#conversation}`, {}];
    this.#lastMessages.set(
      this.#speaker,
      fake.post(this.#speaker, to, text, { ...options, mention: mentionsIn(text) }),
    );
    return fake.sockets.isConnected() ? undefined : "(Stored. The bot has no socket open.)";
  }

  #obey(command: string, argument: string): string {
    switch (command) {
      case "as":
        this.#speaker = oneOf(PEOPLE, argument);
        return `You are ${this.place}.`;
      case "in":
        this.#conversation = oneOf(PLACES, argument.replace(/^group:\s*/, ""));
        return `You are ${this.place}.`;
      case "recall": {
        const message = this.#lastMessages.get(this.#speaker);
        if (!message) return `${this.#speaker} has no message to recall.`;
        this.#fake.recall(message);
        this.#lastMessages.delete(this.#speaker);
        return "Recalled.";
      }
      case "add":
      case "remove":
        return this.#changeMember(oneOf([...PEOPLE, BOT], uidOf(argument)), command === "add");
      case "kick":
        if (!this.#fake.sockets.isConnected()) return "The bot has no socket open.";
        this.#fake.sockets.kick();
        return "Kicked.";
      case "help":
        return CHAT_HELP;
      default:
        return `:${command} is not a command. Type :help for the list.`;
    }
  }

  #press(line: string): string {
    const fake = this.#fake;
    const [id, ...pairs] = (line.match(/(?:"[^"]*"|\S)+/g) ?? []).map((word) => word.replaceAll('"', ""));
    if (id === undefined) return "Name the button, as in :press yes.";
    const inputs = pairs.map((pair): [string, string] => {
      const [, name, value = ""] = /^([^=]+)=(.*)/.exec(pair) ?? [];
      if (name === undefined) throw new Error(`${quote(pair)} is not an input. Write name=value.`);
      return [name, value];
    });
    const here = this.#conversation === "dm" ? `user:${this.#speaker}` : `group:${this.#conversation}`;
    const card = fake.sent.findLast(
      (sent) => sent.target === here && idsOf(fake.currentFrame(sent), SUBMIT).includes(id),
    );
    if (!card) return `No card here has a button ${quote(id)}.`;
    const { replay } = fake.press(this.#speaker, card, id, Object.fromEntries(inputs));
    return replay ? `${this.#speaker} has pressed that before, so the bot is not told again.` : "Pressed.";
  }

  #changeMember(uid: string, isJoining: boolean): string {
    const group = this.#group;
    if (group === "dm") return "A DM has no members to change. Go to a group first, with :in g1.";
    if (isJoining) this.#fake.addMember(group, uid);
    else if (this.#fake.membersOf(group).includes(uid)) this.#fake.removeMember(group, uid);
    return `${group} now has ${this.#fake.membersOf(group).join(", ") || "nobody"}.`;
  }

  get #group(): string {
    return splitThread(this.#conversation).groupNo;
  }
}
