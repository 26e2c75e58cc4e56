import type { Wording } from "./wording.ts";

/** One message that the asker may see. No other is ever given to this module, so no other can change what it works out. */
export interface Said {
  seq: number;
  id: string;
  /** In seconds. */
  time: number;
  speaker: string;
  /** The uids of those whom it mentions by name. */
  mentions: readonly string[];
  /** The message that it quotes. Some apps give only its id, and others only its sequence. */
  quotes: { message_id?: string | undefined; message_seq?: number | undefined } | undefined;
  text: string;
}

/** A message in its discussion. */
export interface Remark<Item extends Said = Said> {
  said: Item;
  /** Counted from 0 among the conversation's visible messages. */
  place: number;
  wording: Wording;
  /** Those whom it mentions, names at its start, or quotes. */
  addressees: readonly string[];
  quoted: Remark<Item> | undefined;
  /** Whether someone else has quoted it since, however much later. */
  isQuoted: boolean;
  /** The rarity of the words that it shares with the earlier part of its discussion. */
  sharedWords: number;
  discussion: Discussion<Item>;
}

export interface Discussion<Item extends Said = Said> {
  /** Oldest first. */
  remarks: Remark<Item>[];
  /** Each speaker's latest remark in it, in the order in which they joined. */
  speakers: Map<string, Remark<Item>>;
  /** Remarks that were put elsewhere, but fit here nearly as well. Oldest first. */
  nearMisses: Remark<Item>[];
}
