import { NAME_PASSAGE } from "../text/file-passages.ts";
import { fold } from "../text/tokens.ts";
import { termsIn } from "./outline.ts";
import { LIKENESS, type Question, rarity, STRONG } from "./score.ts";
import { combined } from "./word-scores.ts";

// A file scores by its best passage, as the share of the question that this covers. So it is one hit, however long it is.

/** What a term is worth to a passage that lacks it, if the file's name or a passage beside it has it. */
const LENT = { byName: 0.65, byNeighbour: 0.5 };
/** A file has many passages that can fit by accident. This is what is left of its score, unless a file is asked for. */
const FILE_WEIGHT = 0.7;
/** Each of a conversation's files counts this much of the one before, down to a floor, so that they cannot fill a page. */
const FURTHER_FILE = { weight: 0.85, floor: 0.5 };
/** A question with one of these asks for a file, and any file has that much of it. */
const FILE_WORDS = fold("document doc file attachment 文档 文件 附件 资料");

/** One of a conversation's files that the asker may see. */
export interface FileEvidence {
  /** Its row in the index. */
  file: number;
  /** Its message's place in the timeline. */
  place: number;
  passages: number;
  /** For each term of the question, the numbers of the passages that have it. */
  holders: number[][];
  /** How alike its first passages are to the question in meaning. */
  likenesses: number[];
}

export interface FileScore {
  /** Its row in the index. */
  file: number;
  /** The number of its best passage. */
  number: number;
  score: number;
  isWeak: boolean;
}

/** By passage, its share of one wording. A passage with no word of its own has none. */
function sharesOf(holders: number[][], values: Map<number, number>, fileTerms: number[]): Map<number, number> {
  const whole = [...values.values()].reduce((sum, value) => sum + value, 0);
  const sets = [...values].map(([term, value]) => ({ term, value, numbers: new Set(holders[term]) }));
  const shares = new Map<number, number>();
  for (const { term, numbers } of sets) {
    if (fileTerms.includes(term) && sets.length > fileTerms.length) continue;
    for (const number of numbers) {
      if (number === NAME_PASSAGE || shares.has(number)) continue;
      let sum = 0;
      for (const { term: other, value, numbers: own } of sets) {
        if (own.has(number) || fileTerms.includes(other)) sum += value;
        else if (own.has(NAME_PASSAGE)) sum += value * LENT.byName;
        else if (own.has(number - 1) || own.has(number + 1)) sum += value * LENT.byNeighbour;
      }
      shares.set(number, sum / whole);
    }
  }
  return shares;
}

function bestPassage(
  { file, holders, likenesses }: FileEvidence,
  wordings: Map<number, number>[],
  fileTerms: number[],
): FileScore | undefined {
  const shares = wordings.map((values) => sharesOf(holders, values, fileTerms));
  const alike = likenesses.flatMap((likeness, at) => (likeness >= LIKENESS.least ? at + 1 : []));
  let best: FileScore | undefined;
  for (const number of new Set([...shares.flatMap((own) => [...own.keys()]), ...alike])) {
    const words = combined(shares.map((own) => own.get(number) ?? 0));
    const likeness = Math.max(0, likenesses[number - 1] ?? 0);
    const score = words + LIKENESS.weight * likeness;
    if (best && (score < best.score || (score === best.score && number > best.number))) continue;
    best = { file, number, score, isWeak: words < STRONG.words && likeness < STRONG.likeness };
  }
  return best;
}

/** By place, the best file of each message of one conversation. Rarity is counted among these files' passages alone. */
export function scoreFiles(files: FileEvidence[], { terms, wordings }: Question): Map<number, FileScore> {
  const passages = files.reduce((sum, file) => sum + file.passages + 1, 0);
  const valueOf = (term: number): number => {
    const holders = files.reduce((sum, file) => sum + (file.holders[term]?.length ?? 0), 0);
    return rarity(passages, holders) * (terms[term]?.weight ?? 0);
  };
  const values = wordings.map((wording) => new Map(wording.map((term) => [term, valueOf(term)])));
  const fileTerms = termsIn(FILE_WORDS, terms);
  const ranked = files
    .flatMap((evidence) => {
      const best = bestPassage(evidence, values, fileTerms);
      return best ? { ...best, place: evidence.place } : [];
    })
    .sort((a, b) => b.score - a.score || b.place - a.place);
  const scores = new Map<number, FileScore>();
  for (const { place, ...best } of ranked) {
    const weight = FILE_WEIGHT * Math.max(FURTHER_FILE.floor, FURTHER_FILE.weight ** scores.size);
    if (!scores.has(place)) scores.set(place, { ...best, score: best.score * (fileTerms.length > 0 ? 1 : weight) });
  }
  return scores;
}
