import {
  ChannelType,
  formatTarget,
  groupChannel,
  groupKey,
  readSpelling,
  splitThread,
  isServerId,
} from "../../client/target.ts";
import {
  closestFits,
  lastPartOf,
  type Nameable,
  nameKey,
  type NameTest,
  nameTests,
  withoutKind,
  withoutMarks,
} from "../../util/names.ts";
import { quote, tidy } from "../../util/text.ts";
import type { NameBook, Named } from "./name-book.ts";
import { UsageError } from "./terminal.ts";

const MAX_LENGTH = 300;
const MAX_LISTED = 10;
const PREFIX = /^(?:(?:dmwork|octo)\s*:\s*)?(?:(user\s*:|@)|((?:group|channel)\s*:))?\s*/i;

export interface Sought {
  flag: string;
  text: string;
  /** The flag takes no group or thread. */
  isPerson?: boolean;
  /** As in a read, a part of a group's or thread's name will do if it fits only one. */
  takesPart?: boolean;
  /** More uids to try, of people who may have left the bot's spaces and groups. */
  uids?: Iterable<string>;
}

/** Nothing has that name. Its message lists what comes near. */
export class UnknownName extends UsageError {}

/** The server could not be asked, so nobody can say that the name is unknown. */
export class NoLookUp extends Error {}

const distinct = (all: Named[]): Named[] => [...new Map(all.map((named) => [named.target, named])).values()];

function listOf(all: Named[]): string {
  const shown = all.slice(0, MAX_LISTED).map(({ target, name }) => `\n  ${quote(name, 130)}  ${target}`);
  return shown.join("") + (all.length > MAX_LISTED ? `\n  and ${all.length - MAX_LISTED} more` : "");
}

function nameableOf(named: Named): Nameable & { named: Named } {
  const { target, name } = named;
  const ownName = target.includes("____") ? lastPartOf(name) : name;
  return { named, name: ownName, fullName: name, isPerson: target.startsWith("user:") };
}

async function groupWithId(book: NameBook, id: string): Promise<string | undefined> {
  const { groupNo, shortId } = splitThread(id);
  const group = (await book.groups()).find(({ target }) => groupKey(target) === groupKey(groupNo));
  return group && formatTarget(groupChannel(group.target.slice("group:".length), shortId));
}

async function findWritten(books: NameBook[], sought: Sought, clean: string): Promise<string> {
  const { flag, text, isPerson, takesPart, uids = [] } = sought;
  const [prefix = "", saysPerson, saysGroup] = PREFIX.exec(clean) ?? [];
  const name = clean.slice(prefix.length);
  const key = nameKey(name);
  if (isPerson && (key === "" || saysGroup))
    throw new UsageError(`${flag} ${quote(text)} is not a uid or a person's name.`);
  if (key === "")
    throw new UsageError(`${flag} ${quote(text)} is not a conversation. Write a name, user:<uid> or group:<id>.`);
  const [mayBePerson, mayBeGroup] = [!saysGroup, !saysPerson && !isPerson];

  const spelling = readSpelling(name);
  for (const book of spelling ? books : []) {
    const id = spelling?.id ?? "";
    const group = mayBeGroup && spelling?.type !== ChannelType.DM ? await groupWithId(book, id) : undefined;
    const target = group ?? (mayBePerson ? (await book.person(id))?.target : undefined);
    if (target) return target;
  }

  const quickly = (book: NameBook): Promise<Named[]>[] => [
    ...(mayBePerson ? [book.peopleLike(withoutMarks(name))] : []),
    ...(mayBeGroup ? [book.groups(), book.threadsLike(withoutKind(lastPartOf(name)))] : []),
  ];
  // The server's own search knows no full-width letters, no outsiders, and only the first 200 who fit.
  const thoroughly = (book: NameBook): Promise<Named[]>[] => [
    ...(mayBePerson
      ? [book.members(), ...Array.from(uids, (uid) => book.person(uid).then((it) => (it ? [it] : [])))]
      : []),
    ...(mayBeGroup ? [book.threads()] : []),
  ];
  const tests = nameTests(name);
  let seen: Named[] = [];
  const onlyFit = (fitting: NameTest[], others: Named[] = []): string | undefined => {
    const [match, ...rest] = distinct([
      ...closestFits(seen.map(nameableOf), fitting).map(({ named }) => named),
      ...others,
    ]);
    if (match && rest.length > 0)
      throw new UsageError(`${flag} ${quote(text)} fits several. Give one of these ids:${listOf([match, ...rest])}`);
    return match?.target;
  };
  for (const look of [quickly, thoroughly]) {
    seen = distinct([...seen, ...(await Promise.all(books.flatMap(look))).flat()]);
    const withThatUid = seen.filter(({ target }) => nameKey(target) === `user:${key}`);
    const found = onlyFit(tests.whole, withThatUid);
    if (found) return found;
  }
  const loosely = onlyFit(tests.withoutKind);
  if (loosely) return loosely;

  const problems = books.flatMap(({ problem }) => (problem ? `\n${problem}` : [])).join("");
  if (books.some(({ hasFailed }) => hasFailed))
    throw new NoLookUp(
      `${flag} ${quote(text)} could not be looked up. An id is written user:<uid> or group:<id>.${problems}`,
    );
  const isPartOfGroups =
    (fits: NameTest): NameTest =>
    (candidate) =>
      !candidate.isPerson && fits(candidate);
  // `group:g7` is an id, and no part of a name.
  const partly = takesPart && !saysGroup ? onlyFit(tests.partial.map(isPartOfGroups)) : undefined;
  if (partly) return partly;
  const near = seen.filter((named) => nameKey(named.name).includes(key));
  const groups = seen.filter(({ target }) => target.startsWith("group:"));
  const hint =
    near.length > 0
      ? ` Did you mean:${listOf(near)}`
      : seen.length > 0
        ? ` The bot knows:${listOf(groups.length > 0 ? groups : seen)}`
        : "";
  const what = isPerson ? "person" : "person or conversation";
  throw new UnknownName(`${flag} ${quote(text)} is the name or id of no ${what} that the bot knows.${hint}${problems}`);
}

/** The target that a flag's id or name stands for. It throws rather than guess. */
export async function findNamed(books: NameBook[], sought: Sought): Promise<string> {
  const clean = sought.text.length > MAX_LENGTH ? "" : tidy(sought.text);
  const inner = withoutMarks(clean);
  const hasPrefix = PREFIX.exec(inner)?.[0] !== "";
  // In 「@Ann」 the prefix is inside the marks.
  return findWritten(books, sought, hasPrefix && PREFIX.exec(clean)?.[0] === "" ? inner : clean).catch(
    (error: unknown) => {
      if (!(error instanceof UnknownName) || !hasPrefix || sought.isPerson || readSpelling(inner)) throw error;
      // What looked like a prefix may begin a group's own name, as in "@home".
      return findWritten(books, { ...sought, takesPart: false }, `group:${clean}`).catch((other: unknown) => {
        throw other instanceof UnknownName ? error : other;
      });
    },
  );
}

/** Like `findNamed`, but an id of the server's own form always stands, and so does `user:…` if the server cannot be asked. */
export async function findTarget(books: NameBook[], sought: Sought): Promise<string> {
  return findNamed(books, sought).catch((error: unknown) => {
    const { id = "", type } = readSpelling(sought.text) ?? {};
    const isUnanswered = error instanceof NoLookUp;
    if (isServerId(id) && (isUnanswered || error instanceof UnknownName)) return sought.text;
    if (type !== undefined && isUnanswered) return sought.text;
    throw error;
  });
}
