import type { Mention } from "../client/payloads/payload.ts";
import type { RoleName, Time } from "./world.ts";

export interface PersonOptions {
  /** Default: the uid with a capital. */
  name?: string;
  /** Default: the fake's first space. */
  spaces?: string[];
}

export interface BotOptions extends PersonOptions {
  owner: string;
  /** Default `bf_<uid>_token`. One that starts with `app_` makes an app, which has DMs only. */
  token?: string;
  /** Those besides the owner whose DMs the bot may read and answer. */
  friends?: string[];
}

export interface ChangeOptions {
  /** Who makes the change. Default: the group's creator. */
  by?: string;
  /** Make the change without its notice, command or event, as if the bot had missed it. */
  silent?: boolean;
}

export interface GroupOptions extends Pick<ChangeOptions, "silent"> {
  /** People and bots. */
  members: string[];
  /** Default: the id. */
  name?: string;
  /** Default: the first member. */
  creator?: string;
  managers?: string[];
  botAdmins?: string[];
  /** Default: the creator's first space. */
  space?: string;
  /** Also when its first members joined. Default: now. */
  createdAt?: Time;
  /** Leave it out of the bots' lists of groups, as later servers do with a group that has a purpose. An avatar's list has it. */
  unlisted?: boolean;
}

export interface MemberOptions extends ChangeOptions {
  role?: RoleName;
  botAdmin?: boolean;
  /** Default: now. */
  joinedAt?: Time;
  /** They join by a link that `by` made, which the server announces with another kind of notice. */
  byLink?: boolean;
}

export interface ThreadOptions extends ChangeOptions {
  /** Default: the short id. */
  name?: string;
  /**
   * Starts the thread from a message. The server posts `payload` as the thread's first message, in the name of that
   * message's author, and does not check that it is what they wrote.
   */
  source?: { message: string | { message_id: string }; payload?: object };
  createdAt?: Time;
}

export interface PostOptions {
  /** The uids to mention, or a whole `mention` field. */
  mention?: string[] | Mention | undefined;
  /** Default: now. */
  timestamp?: Time;
  /** Seconds after which the chat apps hide it. */
  expire?: number;
  /** The space that a DM is written in. */
  space?: string;
  /** Store it for history and search, but keep it off the socket and out of the event queue. */
  silent?: boolean;
}

export interface PostedMessage {
  message_id: string;
  message_seq: number;
  timestamp: number;
}

export interface PressOutcome {
  /** This person has pressed this button before. Their app is told that it worked, and the bot gets no event. */
  replay: boolean;
}
