import { asCode, asPlainName } from "../../chat/markdown.ts";
import type { Message } from "../../client/message.ts";
import { type Commonness, excerptFor, type Watch } from "../../recall/internal.ts";
import type { Phrase } from "../../recall/options.ts";
import { toTheMinute, Zone } from "../../util/dates/zone.ts";
import { firstFew, groupedBy } from "../../util/lists.ts";
import { shorterThenFewer } from "../../util/result-size.ts";
import type { Bot } from "../bot.ts";
import type { Job } from "../schedules/store.ts";

// What the plugin tells a watch's maker. Only `isSetInPrivate` may go to a group, so it must name no conversation or person.

const MAX_QUOTED = 20;
/** An alert is one message, or a kill could leave half of it told. This leaves room for mending its Markdown. */
const MAX_ALERT_LENGTH = 3600;
const EXCERPT_LENGTHS = [400, 250, 150, 100];
const MAX_NAMED = 5;

const few = (items: string[], separator: string): string => firstFew(items, MAX_NAMED).join(separator);

export function isTooCommon({ lastWeek }: Commonness): Phrase {
  const [zh, en] =
    lastWeek === undefined
      ? ["", ""]
      : [`：过去一周有 ${lastWeek} 条消息符合`, `: ${lastWeek} messages matched in the past week`];
  return {
    zh: `注意，这个词很常见${zh}。提醒会很多，频繁时会减为每小时一次。建议换成更具体的词，或限定群或发送者。`,
    en: `Warning: this is very common${en}. Expect many alerts, which slow to one an hour if they keep coming. Rarer words, one group or one sender would narrow it.`,
  };
}

export function isWatchSet({ id, prompt, watch: { places = [], from } = {} }: Job): Phrase {
  const [words, names] = [asCode(prompt), places.map(({ name }) => asPlainName(name))];
  const isSeveral = /[\s,、]/.test(prompt) && !/^["“「][^"”」]*["”」]$/.test(prompt);
  const sender = from && asPlainName(from.name);
  const where =
    names.length > 0
      ? { zh: ` ${names.join("、")} `, en: names.join(", ") }
      : { zh: "我们共同的群", en: "the groups that we share" };
  return {
    zh: `已设定关注 ${id}：${sender ? `${sender} ` : "有人"}在${where.zh}里${isSeveral ? "同时" : ""}提到 ${words} 时，我会在这里告诉你。五分钟内接连出现的会合并为一条。不需要时告诉我取消即可。`,
    en: `Watch ${id} is set: I will tell you here when ${sender ?? "someone"} writes ${isSeveral ? "all of " : ""}${words} in ${where.en}. Matches within five minutes of an alert come as one. Tell me if you want it cancelled.`,
  };
}

export function isSetInPrivate({ id }: Job): Phrase {
  return {
    zh: `已设定关注 ${id}。详情和之后的提醒都会私信发给你。`,
    en: `Watch ${id} is set. Its details and its alerts go to you in private.`,
  };
}

export function isWatchPaused({ id, prompt }: Job): Phrase {
  return {
    zh: `你的关注 ${id}（${asCode(prompt)}）已暂停：管理员关闭了定时任务，或者我不能再为你服务。恢复后它会自动继续，但暂停期间的消息不会补发。`,
    en: `Your watch ${id} (${asCode(prompt)}) is paused: the operator has turned schedules off, or I may no longer serve you. It goes on by itself if that changes, without what it has missed.`,
  };
}

/** A message that has passed its watcher's check. */
export interface Match {
  message: Message;
  /** The first of her watches that it matches. */
  watch: Watch;
  conversation: string;
  from: string;
}

export interface Alert {
  /** Oldest first. */
  matches: Match[];
  watches: Watch[];
  /** There were more than could be kept. */
  isCut: boolean;
  isSlowing: boolean;
}

function headingOf({ matches: { length: count }, watches, isCut }: Alert): Phrase {
  const named = watches.map(({ id, query }) => ({ id, words: asCode(query) }));
  const counted = `${isCut ? "at least " : ""}${count} new ${count === 1 ? "message" : "messages"}`;
  return {
    zh: `🔔 你关注的 ${few(
      named.map(({ id, words }) => `${words}（${id}）`),
      "、",
    )}${isCut ? "至少" : ""}有 ${count} 条新消息`,
    en: `🔔 ${few(
      named.map(({ id, words }) => `${words} (watch ${id})`),
      ", ",
    )}: ${counted}`,
  };
}

function restOf(earlier: readonly Match[]): Phrase {
  const places = [...groupedBy(earlier, ({ conversation }) => conversation)]
    .sort((a, b) => b[1].length - a[1].length)
    .map(([name, { length }]) => `${asPlainName(name)} (${length})`);
  return {
    zh: `更早的 ${earlier.length} 条没有列出，来自 ${few(places, "、")}。想看的话告诉我。`,
    en: `${earlier.length} earlier ${earlier.length === 1 ? "one is" : "ones are"} not quoted, from ${few(places, ", ")}. Ask me if you want them.`,
  };
}

const EXPIRES: Phrase = { zh: "（限时消息，不作引用）", en: "(not quoted, because it expires)" };
const IS_SLOWING: Phrase = {
  zh: "这个关注触发得很频繁，接下来最多每小时提醒一次。",
  en: "This watch matches often, so for now it tells you at most once an hour.",
};

/** The alert's text, and the matches that it quotes. Those are the newest. */
export function alertText(bot: Bot, alert: Alert): { text: string; quoted: Match[] } {
  const zone = new Zone(bot.settings.search.timeZone);
  const entryOf = ({ message, watch, conversation, from }: Match, length: number): string => {
    const time = toTheMinute(zone.format(message.timestamp));
    const words = message.expire ? bot.say(EXPIRES) : excerptFor(watch, message, length);
    // On one line and behind a name, the words cannot leave their quotation or pass for another entry.
    return `${asPlainName(conversation)} · ${time}\n> ${asPlainName(from)}: ${words}`;
  };
  const quoting = (count: number, length: number): { text: string; quoted: Match[] } => {
    const split = alert.matches.length - count;
    const [earlier, quoted] = [alert.matches.slice(0, split), alert.matches.slice(split)];
    const text = [
      bot.say(headingOf(alert)),
      ...quoted.map((match) => entryOf(match, length)),
      ...(earlier.length > 0 ? [bot.say(restOf(earlier))] : []),
      ...(alert.isSlowing ? [bot.say(IS_SLOWING)] : []),
    ].join("\n\n");
    return { text, quoted };
  };
  for (const { count, length } of shorterThenFewer(Math.min(MAX_QUOTED, alert.matches.length), EXCERPT_LENGTHS)) {
    const written = quoting(count, length);
    if (written.text.length <= MAX_ALERT_LENGTH) return written;
  }
  return quoting(0, 0);
}
