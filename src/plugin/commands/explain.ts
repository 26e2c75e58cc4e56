import type { OpenClawConfig } from "openclaw/plugin-sdk/channel-core";
import { describeError } from "../../client/errors.ts";
import { ChannelType, formatTarget, groupOf, readSpelling, readTarget, type Spelling } from "../../client/target.ts";
import { type Decision, meansMe, OPERATOR, type Requester } from "../../recall/internal.ts";
import { quote, tidy } from "../../util/text.ts";
import { type Bot, withBot } from "../bot.ts";
import { namedAccount } from "./accounts.ts";
import { findTarget, UnknownName } from "./find-named.ts";
import { NameBook, withName } from "./name-book.ts";
import { Exit, json, lines, type Terminal, UsageError } from "./terminal.ts";

export interface ExplainFlags {
  account?: string;
  requester?: string;
  operator?: boolean;
  origin?: string;
  target?: string;
  json?: boolean;
}

const ALLOWS = new Map([
  [2, "It is the conversation that the question came from, and a person who asks in a group is still in it."],
  [3, "The operator may read whatever the bot can."],
  [6, "It is the requester's own DM with the bot."],
  [7, 'The bot\'s owner asks from their own DM, and recall.ownerAccess is "all".'],
  [9, "The requester is not in the group, but is the bot's owner in their own DM, which recall.ownerAccess lets in."],
  [11, "The requester is in the group now, and the group has not opted out."],
]);

const DENIALS = {
  invalid_target: "That is no target. Write user:<uid>, group:<group id> or group:<group id>____<thread id>.",
  unknown_requester: "No person is known to be asking, as in a scheduled job, which may read only where it posts.",
  disabled: "recall.enabled is false, for the account or for that group.",
  foreign_dm:
    "It is another person's DM. Only the bot's owner may read one, from their own DM, with recall.ownerAccess \"all\".",
  unavailable: "A member list, or what recall.sinceJoin or recall.requireSpace needs, could not be had.",
  not_member: "The requester is not in that group now.",
  opted_out: "The group's GROUP.md says crossChannelQueryable: false, which binds the owner too.",
  audience: 'The requester may read it, but recall.audience is "everyone" and someone in the origin group may not.',
} as const;
const NEEDS_YES =
  'The requester may read it, but someone in the origin group may not. recall.audience is "ask", so it takes the requester\'s yes.';

async function requesterOf({ requester, operator }: ExplainFlags, book: NameBook): Promise<Requester | undefined> {
  if (operator && requester !== undefined) throw new UsageError("Give --requester or --operator, not both.");
  if (requester === undefined) return operator ? OPERATOR : undefined;
  return readSpelling(await findTarget([book], { flag: "--requester", text: requester, isPerson: true }))?.id;
}

/** Takes what a read takes: an id, a name, a part that only one group or thread has, or `me` for the requester's DM. */
async function placeOf(
  flag: string,
  text: string,
  book: NameBook,
  ownDm: Spelling | undefined,
): Promise<Spelling | undefined> {
  if (!meansMe(tidy(text))) return readSpelling(await findTarget([book], { flag, text, takesPart: true }));
  if (!ownDm) throw new UsageError(`${flag} ${quote(text)} is the requester's own DM. Give --requester too.`);
  return ownDm;
}

/** The policy has its own answers for a target that names nothing, and for the id of a group that the bot is not in. */
async function targetOf(text: string, book: NameBook, ownDm: Spelling | undefined): Promise<Spelling | undefined> {
  if (/^(?:\w+:)?$/.test(tidy(text))) return undefined;
  return placeOf("--target", text, book, ownDm).catch((error: unknown) => {
    if (error instanceof UnknownName && groupOf(readTarget(text)) !== undefined) return readSpelling(text);
    throw error;
  });
}

async function ownTargetOf(
  { recall }: Bot,
  requester: string | undefined,
  asked: Spelling | undefined,
  text: string,
): Promise<Spelling | undefined> {
  // The commands also take a name after a prefix, as in group:Architecture, which a read would take for an id.
  if (requester === undefined || readSpelling(text)?.type !== undefined) return undefined;
  const origin = asked?.type === undefined ? undefined : { channel_id: asked.id, channel_type: asked.type };
  const found = await recall.targetOfRead({ requester, origin }, text);
  return found && readSpelling(formatTarget(found));
}

interface Explanation {
  origin: string | undefined;
  target: string | undefined;
  decision: Decision;
  why: string;
  notes: string[];
}

async function decideFor(
  { recall, identity, settings }: Bot,
  requester: Requester | undefined,
  [asked, wanted]: (Spelling | undefined)[],
): Promise<Explanation> {
  const { origin, target, decision, facts, failure } = await recall.explain(requester, asked, wanted);
  const notes = identity ? [] : ["The account has not started with this token yet, so nobody counts as the owner."];
  if (failure !== undefined) notes.push(describeError(failure));
  if (decision.verdict === "allow" && decision.notBefore > 0) {
    notes.push(`recall.sinceJoin hides what was said before ${new Date(decision.notBefore * 1000).toISOString()}.`);
  }
  const why =
    decision.verdict === "allow"
      ? (ALLOWS.get(decision.row) ?? "")
      : facts.roster === "absent"
        ? "The bot is not in that group, or it does not exist."
        : facts.inSpace === false && decision.code === "not_member"
          ? "The requester is in the group but not in its space, and recall.requireSpace is true."
          : decision.code === "audience" && settings.recall.audience === "ask"
            ? NEEDS_YES
            : DENIALS[decision.code];
  return { origin: origin && formatTarget(origin), target: target && formatTarget(target), decision, why, notes };
}

/** Asks the policy what a read would ask it. No message is fetched, so nothing is audited. */
export async function explain(cfg: OpenClawConfig, flags: ExplainFlags, terminal: Terminal): Promise<Exit> {
  if (flags.target === undefined) throw new UsageError("Give --target: a name, group:<group id> or user:<uid>.");
  const { accountId } = namedAccount(cfg, flags.account);
  const book = new NameBook(cfg, accountId);
  const requester = await requesterOf(flags, book);
  const ownDm = typeof requester === "string" ? { id: requester, type: ChannelType.DM } : undefined;
  const asked = flags.origin === undefined ? ownDm : await placeOf("--origin", flags.origin, book, ownDm);
  const { target: text } = flags;
  const { origin, target, decision, why, notes } = await withBot(cfg, accountId, async (bot) => {
    // Her own conversations come first, as in her read. The other names explain why she is refused.
    const wanted = (await ownTargetOf(bot, ownDm?.id, asked, text)) ?? (await targetOf(text, book, ownDm));
    return decideFor(bot, requester, [asked, wanted]);
  });
  const allowed = decision.verdict === "allow";
  const code = allowed ? "allowed" : decision.code;
  const who = requester === OPERATOR ? "(operator)" : (requester ?? "(unknown)");
  const about = [ownDm && `user:${ownDm.id}`, origin, target].map((id) => id ?? "");
  const names = await book.namesOf(about);
  const [requesterName, originName, targetName] = about.map((id) => names.get(id));
  if (flags.json) {
    const question = { account: accountId, requester: who, origin: origin ?? null, target: target ?? null };
    const ownerPrivilege = allowed && decision.ownerPrivilege;
    terminal.out(
      json({
        ...question,
        requesterName,
        originName,
        targetName,
        allowed,
        row: decision.row,
        code,
        ownerPrivilege,
        why,
        notes,
      }),
    );
  } else {
    terminal.out(
      lines(
        `Account ${accountId}: ${withName(who, requesterName)} asks${origin ? ` in ${withName(origin, originName)}` : ""} for ${withName(target ?? quote(flags.target), targetName)}.`,
        allowed ? `Allowed by row ${decision.row}. ${why}` : `Denied by row ${decision.row} (${code}). ${why}`,
        ...notes,
      ),
    );
  }
  return allowed ? Exit.OK : code === "unavailable" ? Exit.FAILED : Exit.FOUND;
}
