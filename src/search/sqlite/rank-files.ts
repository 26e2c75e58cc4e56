import { type FileEvidence, type FileScore, scoreFiles } from "../scoring/file-scores.ts";
import { type Question, rarity } from "../scoring/score.ts";
import type { Timeline } from "../scoring/timeline.ts";
import { fingerprintOf, mayHold } from "../text/sieve.ts";
import type { Probe } from "../vectors/quantize.ts";
import type { Database } from "./database.ts";
import { WITH_MESSAGE } from "./file-schema.ts";
import { likenessesOf } from "./file-vectors.ts";
import { termsOf } from "./stored-file.ts";
import type { TermFinder } from "./terms.ts";

/** Of each conversation, the text of only this many files is read: those whose sieves promise most of the question. */
const MAX_READ = 50;

/** A file with the terms of the question that it may have. */
export interface Candidate {
  file: number;
  seq: number;
  passages: number;
  terms: number[];
}

/** Ranks the files of one conversation after another, for one question. */
export class FileRanker {
  readonly #database: Database;
  readonly #question: Question;
  readonly #finder: TermFinder;
  readonly #probe: Probe | undefined;

  constructor(database: Database, question: Question, finder: TermFinder, probe: Probe | undefined) {
    this.#database = database;
    this.#question = question;
    this.#finder = finder;
    this.#probe = probe;
  }

  /** The conversation's files that may have something of the question, whoever may see them. */
  candidatesIn(conversation: number): Candidate[] {
    const sql = `SELECT f.id AS file, sieve, passages, seq FROM files f ${WITH_MESSAGE} WHERE f.conversation = ? ORDER BY seq, f.id`;
    const rows = this.#database.all<Omit<Candidate, "terms"> & { sieve: Uint8Array }>(sql, conversation);
    const fingerprints = rows.length === 0 ? [] : this.#question.terms.map(({ text }) => fingerprintOf(text));
    return rows
      .map(({ sieve, ...file }) => ({
        ...file,
        terms: fingerprints.flatMap((it, term) => (mayHold(sieve, it) ? term : [])),
      }))
      .filter(({ terms }) => terms.length > 0 || this.#probe);
  }

  /** A file counts only if its message is in the timeline and is wanted, so one that is hidden changes no score. */
  score(candidates: Candidate[], timeline: Timeline, isWanted: (place: number) => boolean): Map<number, FileScore> {
    const shown = candidates.flatMap((file) => {
      const place = timeline.placeOf(file.seq);
      return place !== undefined && isWanted(place) ? { file, place } : [];
    });
    const values = this.#question.terms.map(
      ({ weight }, term) => weight * rarity(shown.length, shown.filter(({ file }) => file.terms.includes(term)).length),
    );
    const evidence = shown
      .map((it) => ({ ...it, promise: it.file.terms.reduce((sum, term) => sum + (values[term] ?? 0), 0) }))
      .sort((a, b) => b.promise - a.promise || b.place - a.place)
      .map(({ file, place, promise }, at): FileEvidence => {
        const isRead = at < MAX_READ && promise > 0;
        return {
          file: file.file,
          place,
          passages: isRead ? file.passages : 0,
          holders: isRead ? this.#finder.holdersIn(termsOf(this.#database, file.file)) : [],
          likenesses: this.#probe ? likenessesOf(this.#database, file.file, this.#probe) : [],
        };
      });
    return scoreFiles(evidence, this.#question);
  }
}
