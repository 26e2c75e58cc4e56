import type { FakeDmwork } from "../../src/testing/index.ts";

const LINE = /^(?:\+(\d+) )?(\w+)(?:>(\d+))?: (.*)$/;

/**
 * Reads a chat that is written a line for each message, such as `+45 bob>1: @ann 6432`: 45 minutes after the line before
 * (default 1), Bob quotes the first line and mentions Ann. The last line is a minute old.
 */
export function linesOf(script: string) {
  const lines = script
    .trim()
    .split("\n")
    .map((line) => LINE.exec(line.trim()) ?? []);
  let time = Math.floor(Date.now() / 1000) - 60 * lines.reduce((sum, [, wait = 1]) => sum + Number(wait), 1);
  return lines.map(([, wait = 1, speaker = "", quoted, text = ""]) => ({
    time: (time += 60 * Number(wait)),
    speaker,
    text,
    quoted: quoted === undefined ? undefined : Number(quoted) - 1,
    mentions: [...text.matchAll(/@([a-z]+)/gi)].map(([, uid = ""]) => uid.toLowerCase()),
  }));
}

/** Posts such a chat, and gives each line's seq. */
export function postChat(fake: FakeDmwork, target: string, script: string) {
  const posted: { message_id: string; message_seq: number }[] = [];
  for (const { time, speaker, text, quoted, mentions } of linesOf(script)) {
    const { message_id, message_seq } = posted[quoted ?? -1] ?? {};
    const mention = mentions.includes("all") ? { all: 1 } : mentions.length > 0 ? { uids: mentions } : undefined;
    const payload = { type: 1, content: text, mention, reply: message_id && { message_id, message_seq } };
    posted.push(fake.post(speaker, target, payload, { timestamp: time, silent: true }));
  }
  return posted.map(({ message_seq }) => message_seq);
}

const withPeople = new WeakSet();

/** Adds a group in which Ann, the bot and some others are. */
export function addTeam(fake: FakeDmwork, groupNo: string, name = groupNo) {
  const people = ["cy", "dee", "eve"];
  if (!withPeople.has(fake)) for (const uid of people) fake.addPerson(uid);
  withPeople.add(fake);
  fake.addGroup(groupNo, { name, members: ["ann", "bob", "bot_a", ...people], createdAt: 1, silent: true });
  return `group:${groupNo}`;
}

export const OFFICE = `
  ann: Which port does staging use?
  cy: Anyone up for lunch at the Thai place today?
  dee: @cy sure, noon works for me
  cy: @dee great, I will book a table
  eve: The printer on the third floor is out of toner again
  +45 bob: @ann 6432
  ann: @bob thanks
  cy: Who has the key to the server room?
  eve: The quarterly report is now in the shared folder
  bob: When is the release?
  eve: Friday
  +30 dee: 发票怎么报销
  +60 bob: Is the backup job still failing?
  cy: The backup job is fine since Tuesday`;
