// Usage: node bench/discussions.ts FILE_OR_FOLDER... It takes the files that have true discussions and `asked` messages.
import { ASKER, LoadedChat, targetOf } from "./loaded-chat.ts";
import { count, NO_TARGET, print, type Row, times, verify } from "./measure.ts";
import { type Conversation, type DataSet, readSets, type Said, truthOf, unaddressed } from "./retrieval-data.ts";
import { dataOf } from "./world.ts";

const OVERVIEW = { conversations: 5, messagesEach: 1000, characters: 25_000 };
const LARGE = 20;
const FIRST_FEW = 4;
/** What a message takes in the evenly spaced baseline, as a discussion does in an overview. */
const CHARACTERS_EACH = 190;

const percent = (share: number): string => `${(100 * share).toFixed(0)}%`;
const mean = (values: number[]): number => values.reduce((sum, value) => sum + value, 0) / values.length;

function row(
  work: string,
  share: number,
  [base, how]: [number, string],
  bound?: { least: number } | { most: number },
): Row {
  const figures = { work, measured: percent(share), baseline: `${percent(base)}, ${how}`, ratio: times(share / base) };
  if (!bound) return { ...figures, ...NO_TARGET };
  return "least" in bound
    ? { ...figures, target: `≥ ${percent(bound.least)}`, met: share >= bound.least }
    : { ...figures, target: `≤ ${percent(bound.most)}`, met: share <= bound.most };
}

async function reading(set: DataSet, chat: LoadedChat): Promise<Row[]> {
  const measure = async (by: "discussion" | "around"): Promise<[replies: number, foreign: number]> => {
    const [replies, foreign] = [[] as number[], [] as number[]];
    for (const [number, conversation] of set.conversations.entries()) {
      const [target, { numbers }] = [targetOf(number), truthOf(set, conversation)];
      for (const { asked = "", evidence } of conversation.questions) {
        const shown = chat.at(
          target,
          dataOf(await chat.recall.read({ ...ASKER, target, [by]: chat.seqOf(target, asked) })).messages,
        );
        replies.push(evidence.filter((id) => shown.some((it) => it.id === id)).length / evidence.length);
        foreign.push(shown.filter(({ id }) => numbers.get(id) !== numbers.get(asked)).length / shown.length);
      }
    }
    return [mean(replies), mean(foreign)];
  };
  const [own, around] = [await measure("discussion"), await measure("around")];
  return [
    row(`A discussion read, ${set.name}: its replies shown`, own[0], [around[0], "with around"], { least: 0.8 }),
    row(`A discussion read, ${set.name}: from other discussions`, own[1], [around[1], "with around"], { most: 0.35 }),
  ];
}

async function unanswered(set: DataSet, chat: LoadedChat, variant: string): Promise<Row[]> {
  const totals = { open: 0, listed: 0, both: 0, questions: 0 };
  for (const [number, conversation] of set.conversations.entries()) {
    const [target, { numbers, isLabelled }, { messages }] = [
      targetOf(number),
      truthOf(set, conversation),
      conversation,
    ];
    const listed = new Set<string>();
    let cursor: string | undefined;
    do {
      const page = dataOf(await chat.recall.search({ ...ASKER, target, unanswered: true, limit: 50, cursor }));
      for (const { id } of chat.at(target, page.messages)) listed.add(id);
      cursor = page.cursor;
    } while (cursor);
    const isQuestion = ({ text }: Said): boolean => text.includes("?") && text.split(/\s+/).length >= 5;
    for (const [at, message] of messages.entries()) {
      if (!isLabelled(message)) continue;
      const answers = (it: Said): boolean =>
        it.speaker !== message.speaker && numbers.get(it.id) === numbers.get(message.id);
      const isOpen = isQuestion(message) && !messages.slice(at + 1).some(answers);
      totals.questions += Number(isQuestion(message));
      totals.open += Number(isOpen);
      totals.listed += Number(listed.has(message.id));
      totals.both += Number(isOpen && listed.has(message.id));
    }
  }
  const { open, listed, both, questions } = totals;
  const work = `Unanswered questions, ${set.name}${variant}`;
  return [
    row(
      `${work}: found, of ${open}`,
      both / open,
      [1, `listing all ${questions}`],
      variant ? undefined : { least: 0.75 },
    ),
    row(
      `${work}: right, of ${listed}`,
      both / listed,
      [open / questions, "listing all"],
      variant ? undefined : { least: 0.7 },
    ),
  ];
}

/** Each conversation is in several overviews, beside different others. */
async function overview(set: DataSet, conversations: Conversation[], chat: LoadedChat): Promise<Row[]> {
  const [shown, spaced, lengths] = [[] as number[], [] as number[], [] as number[]];
  const step = Math.round((OVERVIEW.conversations * OVERVIEW.messagesEach * CHARACTERS_EACH) / OVERVIEW.characters);
  for (const first of conversations.keys()) {
    const numbers = Array.from({ length: OVERVIEW.conversations }, (_, at) => (first + at) % conversations.length);
    const result = await chat.recall.search({ ...ASKER, target: numbers.map(targetOf), overview: true });
    lengths.push(JSON.stringify(result).length);
    verify("Messages", dataOf(result).total, OVERVIEW.conversations * OVERVIEW.messagesEach);
    for (const { target, discussions } of dataOf(result).conversations) {
      const conversation = conversations.find((_, number) => targetOf(number) === target);
      if (!conversation) continue;
      const [truth, openings] = [truthOf(set, conversation).numbers, chat.at(target, discussions)];
      for (const number of new Set(truth.values())) {
        const own = conversation.messages.filter(({ id }) => truth.get(id) === number);
        if (own.length < LARGE) continue;
        shown.push(Number(own.slice(0, FIRST_FEW).some((it) => openings.includes(it))));
        spaced.push(
          Number(own.slice(0, FIRST_FEW).some((it) => conversation.messages.indexOf(it) % step === first % step)),
        );
      }
    }
  }
  const [work, longest] = [`An overview of 5,000 messages, ${set.name}`, Math.max(...lengths)];
  const whole = JSON.stringify(
    conversations.slice(0, OVERVIEW.conversations).map(({ messages }) => messages.map(({ text }) => text)),
  ).length;
  return [
    row(`${work}: large discussions whose opening it has`, mean(shown), [mean(spaced), "evenly spaced messages"], {
      least: 0.6,
    }),
    {
      work: `${work}: characters of the longest`,
      measured: count(longest),
      baseline: `${count(whole)}, their words alone`,
      ratio: times(longest / whole),
      target: `≤ ${count(OVERVIEW.characters)}`,
      met: longest <= OVERVIEW.characters,
    },
  ];
}

const rows: Row[] = [];
for (const set of readSets(process.argv.slice(2))) {
  const { conversations, gold } = set;
  if (!gold || !conversations.some(({ questions }) => questions.some(({ asked }) => asked))) continue;
  rows.push(
    ...(await new LoadedChat(conversations).use(async (chat) => [
      ...(await reading(set, chat)),
      ...(await unanswered(set, chat, "")),
    ])),
  );
  rows.push(
    ...(await new LoadedChat(conversations.map(unaddressed)).use((chat) =>
      unanswered(set, chat, ", with the mentions removed"),
    )),
  );
  const ends = conversations.flatMap((it) =>
    it.messages.length < OVERVIEW.messagesEach ? [] : { ...it, messages: it.messages.slice(-OVERVIEW.messagesEach) },
  );
  if (ends.length >= OVERVIEW.conversations)
    rows.push(...(await new LoadedChat(ends).use((chat) => overview(set, ends, chat))));
}
print(rows);
