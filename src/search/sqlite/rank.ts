import { isAddressedTo } from "../../access/viewers.ts";
import { topHits, type RankedHit, type RankRequest, type RankInput, type View } from "../scoring/top-hits.ts";
import { Outline } from "../scoring/outline.ts";
import { type Content, hasAny, mayHave } from "../text/contents.ts";
import type { Document } from "../text/document.ts";
import { blocksOf } from "./blocks.ts";
import type { Database } from "./database.ts";
import { DOCUMENT_COLUMNS, documentFrom, type DocumentRow } from "./documents.ts";
import { FileRanker } from "./rank-files.ts";
import { IS_NOT_REVOKED, mentioning } from "./schema.ts";
import { passageAt } from "./stored-file.ts";
import { TermFinder } from "./terms.ts";
import { isBehind, likenessIn, probeFor } from "./vectors.ts";

/** A question is among the last messages of its conversation. */
const QUESTION_DEPTH = 200;

export interface IndexRankRequest extends RankRequest {
  /** The messages that ask the question, and where. */
  askedIn: { target: string | undefined; ids: string[] };
  /** Only messages that mention this uid, or everyone. */
  mentions: string | undefined;
  has?: readonly Content[] | undefined;
  /** Whether what files say counts too. */
  withFiles?: boolean;
  embedding: { model: string; vector: Float32Array } | undefined;
}

export interface IndexRanking {
  generation: string;
  hits: (RankedHit & Pick<Document, "passage">)[];
  /** The hits and their context, where the index has them. */
  documents: Document[];
  /** The conversations in which some messages have no vector yet. */
  behind: string[];
}

/** A view of a conversation that the index has. */
interface Stored extends RankInput {
  id: number;
}

/** Adds the messages that are expired, addressed to others or the question itself to each view's hidden ones. */
function addHidden(
  database: Database,
  stored: Map<number, Stored>,
  { target, ids }: IndexRankRequest["askedIn"],
): void {
  const guarded = database.all<{ conversation: number; seq: number; visibles: string | null; isExpired: number }>(
    `SELECT conversation, seq, visibles, expire > 0 AND timestamp + expire <= ?2 AS isExpired FROM messages INDEXED BY guarded
     WHERE conversation IN (SELECT value FROM json_each(?1)) AND (visibles IS NOT NULL OR expire > 0)
       AND (visibles IS NOT NULL OR isExpired)`,
    JSON.stringify([...stored.keys()]),
    Date.now() / 1000,
  );
  for (const { conversation, seq, visibles, isExpired } of guarded) {
    const view = stored.get(conversation)?.view;
    if (view && (isExpired || !isAddressedTo(view.viewers, JSON.parse(visibles ?? "[]")))) view.hidden.push(seq);
  }
  const here = [...stored.values()].find(({ view }) => view.target === target);
  if (!here || ids.length === 0) return;
  const sql = `SELECT seq, message_id FROM messages WHERE conversation = ? ORDER BY seq DESC LIMIT ${QUESTION_DEPTH}`;
  for (const { seq, message_id } of database.all<{ seq: number; message_id: string }>(sql, here.id))
    if (ids.includes(message_id)) here.view.hidden.push(seq);
}

/** Lets only the messages be hits that pass the filters which an outline cannot tell. */
function keepToFilters(database: Database, { id, view }: Stored, { mentions, has }: IndexRankRequest): void {
  const sql = `SELECT ${DOCUMENT_COLUMNS} FROM messages m CROSS JOIN conversations c ON c.id = conversation
    WHERE conversation = ?1 AND (?2 IS NULL OR (details IS NOT NULL AND ${mentioning("?2")})) AND ${mayHave(has)}`;
  const rows = database
    .all<DocumentRow>(sql, id, mentions ?? null)
    .filter((row) => !has || hasAny(documentFrom(row), has));
  view.only = [...(view.only ?? []), ...rows.map(({ seq }) => seq)];
}

function documentsOf(database: Database, hits: RankedHit[]): Document[] {
  const sql = `SELECT ${DOCUMENT_COLUMNS} FROM conversations c CROSS JOIN messages m ON c.id = conversation
    WHERE target = ? AND seq = ? AND ${IS_NOT_REVOKED}`;
  return hits.flatMap(({ target, seq, context }) =>
    [seq, ...context].flatMap((it) => database.all<DocumentRow>(sql, target, it).map(documentFrom)),
  );
}

function storedOf(database: Database, sources: RankInput[]): Map<number, Stored> {
  const sql = "SELECT id, target FROM conversations WHERE target IN (SELECT value FROM json_each(?))";
  const byTarget = new Map(sources.map((source) => [source.view.target, source]));
  const rows = database.all<{ id: number; target: string }>(sql, JSON.stringify([...byTarget.keys()]));
  return new Map(
    rows.flatMap(({ id, target }) => {
      const source = byTarget.get(target);
      return source ? [[id, Object.assign(source, { id })] as const] : [];
    }),
  );
}

/** Whether the question names one of its people, or has a word of its own name. */
const isNamed = ({ named, titleTerms }: View): boolean =>
  named.first.length + named.others.length + titleTerms.length > 0;

export function rank(database: Database, request: IndexRankRequest): IndexRanking {
  const { question, views, embedding } = request;
  return database.read(() => {
    const { generation } = database.meta;
    const sources: RankInput[] = views.map((view) => ({ view, outline: new Outline(question.terms.map(() => [])) }));
    const stored = storedOf(database, sources);
    const finder = new TermFinder(question.terms);
    addHidden(database, stored, request.askedIn);
    const probe = embedding && probeFor(database, embedding.model, embedding.vector);
    const files = request.withFiles ? new FileRanker(database, question, finder, probe) : undefined;
    const behind: string[] = [];
    for (const source of stored.values()) {
      const { id, view, outline } = source;
      finder.addHolders(database, id, outline);
      if (embedding && (!probe || isBehind(database, id, view.notBefore, view.hidden))) behind.push(view.target);
      const candidates = files?.candidatesIn(id) ?? [];
      if (files && candidates.length > 0)
        source.filesOf = (timeline, isWanted) => files.score(candidates, timeline, isWanted);
      const mayHaveHits = probe || source.filesOf || isNamed(view) || view.entries.length > 0;
      if (!mayHaveHits && outline.holders.every((seqs) => seqs.length === 0)) continue;
      for (const [number, bytes] of blocksOf(database, "outlines", id))
        outline.blocks.set(number, new Uint32Array(bytes.buffer, bytes.byteOffset, bytes.length / 4));
      if (view.only) keepToFilters(database, source, request);
      if (probe) source.likenessOf = (timeline) => likenessIn(database, id, probe, timeline);
    }
    const hits = topHits(sources, request).map((hit) =>
      hit.inFile ? { ...hit, passage: passageAt(database, hit.inFile.file, hit.inFile.number) } : hit,
    );
    return { generation, hits, documents: documentsOf(database, hits), behind };
  });
}
