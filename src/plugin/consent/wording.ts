import { asCode } from "../../chat/markdown.ts";
import type { Detail, Proposal } from "../../recall/internal.ts";
import type { Phrase } from "../../recall/options.ts";

// The words of the plugin's own question. Whatever a model or a person chose stands in it as code, so it can neither hide
// nor pass for the plugin's words.

const MAX_NAMED_VIEWERS = 10;

/** A line of the plugin's own words, in which names stand between backticks, or a block of someone else's text. */
export type Block = { line: string } | { code: string };

export interface Named {
  name: string;
  /** A uid or a target, since two may share a name. */
  id: string;
}

/** A proposal with the names that the asker knows its places and people by. */
export interface Described extends Pick<Proposal, "kind" | "action"> {
  asker: string;
  /** Where the turn is, if that is a group. */
  here: Named | undefined;
  /** Undefined stands for her own DM. */
  places: (Named | undefined)[];
  /** Those who would see the text. Names are left out where she may not know them. */
  viewers: { count: number; names: string[] } | undefined;
  people: Named[];
  details: Detail[];
}

const CHANGES: Record<string, Phrase> = {
  "create-group": { zh: "新建一个群", en: "create a group" },
  "update-group": { zh: "修改群名称或群公告", en: "change a group's name or notice" },
  "group-md-update": { zh: "替换群的 GROUP.md", en: "replace a group's GROUP.md" },
  "add-members": { zh: "把这些人加入群", en: "add these people to a group" },
  "remove-members": { zh: "把这些人移出群", en: "remove these people from a group" },
  "create-thread": { zh: "新建一个子区", en: "create a thread" },
  "thread-md-update": { zh: "替换子区的 THREAD.md", en: "replace a thread's THREAD.md" },
  "delete-thread": { zh: "删除一个子区", en: "delete a thread" },
  "join-thread": { zh: "加入一个子区", en: "join a thread" },
  "leave-thread": { zh: "退出一个子区", en: "leave a thread" },
  "voice-context-update": { zh: "替换你的语音上下文", en: "replace your voice context" },
  "voice-context-delete": { zh: "删除你的语音上下文", en: "delete your voice context" },
};

const LABELS = {
  source: { zh: "来源：", en: "Source: " },
  ownDm: { zh: "你和我的私信", en: "your private chat with me" },
  place: { zh: "位置：", en: "Where: " },
  people: { zh: "涉及的人：", en: "People: " },
  mentioned: { zh: "将提及：", en: "Mentioned: " },
} satisfies Record<string, Phrase>;

export const YES: Phrase = { zh: "确认", en: "Yes" };
export const NO: Phrase = { zh: "取消", en: "No" };

/** Characters that a model can write and a person cannot see. Those that only shape an emoji are spared. */
export const UNSEEN: RegExp =
  /(?<!\p{Extended_Pictographic}|[\d#*](?=\ufe0f\u20e3))\ufe0f|(?<![\p{Extended_Pictographic}\p{Emoji_Modifier}]\ufe0f?)\u200d|(?!\ufe0f|\u200d|[\n\t])[\p{Default_Ignorable_Code_Point}\p{Cc}]/gu;

function visible(text: string): string {
  return text.replaceAll("\r\n", "\n").replace(UNSEEN, (mark) => `\\u{${mark.codePointAt(0)?.toString(16)}}`);
}

const withId = ({ name, id }: Named): string => (name === id ? asCode(id) : `${asCode(name)} (${asCode(id)})`);

function headingOf({ kind, action = "", asker, here }: Described): Phrase {
  const [who, group] = [asCode(asker), here ? asCode(here.name) : ""];
  const change = CHANGES[action] ?? { zh: action, en: action };
  const headings: Record<Proposal["kind"], Phrase> = {
    read: {
      zh: `${who}，请确认：这次在 ${group} 回答时，可以引用下面的会话吗？群里有人原本看不到它。`,
      en: `${who}, may I use this conversation for my answer in ${group}? Not everyone there can read it.`,
    },
    schedule: {
      zh: `${who}，请确认：${group} 里的这个定时任务，每次运行都可以引用下面的群吗？群里有人原本看不到它们。`,
      en: `${who}, may this schedule use these groups each time it posts in ${group}? Not everyone there can read them.`,
    },
    send: {
      zh: `${who}，请确认：要把下面的内容发到另一个会话吗？`,
      en: `${who}, shall I send this to another conversation?`,
    },
    change: { zh: `${who}，请确认：要我${change.zh}吗？`, en: `${who}, shall I ${change.en}?` },
  };
  return headings[kind];
}

function viewersOf({ count, names }: NonNullable<Described["viewers"]>): Phrase {
  const listed =
    names.slice(0, MAX_NAMED_VIEWERS).map(asCode).join(", ") + (names.length > MAX_NAMED_VIEWERS ? ", …" : "");
  return {
    zh: `能看到的成员（${count}）${listed && `：${listed}`}`,
    en: `Members who will see it (${count})${listed && `: ${listed}`}`,
  };
}

export function questionOf(described: Described, say: (phrase: Phrase) => string): Block[] {
  const { kind, places, viewers, people, details } = described;
  const placeLabel = say(kind === "read" || kind === "schedule" ? LABELS.source : LABELS.place);
  const lines = [
    say(headingOf(described)),
    ...places.map((place) => placeLabel + (place ? withId(place) : say(LABELS.ownDm))),
    ...(viewers ? [say(viewersOf(viewers))] : []),
    ...people.map((person) => say(kind === "send" ? LABELS.mentioned : LABELS.people) + withId(person)),
  ];
  return [
    ...lines.map((line) => ({ line })),
    ...details.flatMap(({ label, text }) => [
      { line: say({ zh: `${label.zh}：`, en: `${label.en}:` }) },
      { code: visible(text) },
    ]),
  ];
}

export function howToAnswer(waitMs: number): Phrase {
  const seconds = Math.round(waitMs / 1000);
  return {
    zh: `回复 1 或“确认”表示同意，2 或“取消”表示拒绝，${seconds} 秒内有效。如果中间有人说过话，请引用本条回复。`,
    en: `Reply 1 or "yes" to agree, and 2 or "no" to refuse, within ${seconds} seconds. If anyone has written since, quote this message.`,
  };
}
