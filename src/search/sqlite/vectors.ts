import type { Likeness } from "../scoring/top-hits.ts";
import { BLOCK_SIZE } from "../scoring/outline.ts";
import type { Timeline } from "../scoring/timeline.ts";
import { bytesOf, centred, Probe, sketchOf, sketchWidth } from "../vectors/quantize.ts";
import { blocksOf, BlockWriter } from "./blocks.ts";
import type { Database } from "./database.ts";
import { WITH_MESSAGE } from "./file-schema.ts";
import { addPassageVector, type PassageKey, unembeddedPassages, WAITING_FILES } from "./file-vectors.ts";
import { EMBEDDABLE, ID_MASK, IS_KEPT, IS_UNSCREENED, vectorRowid, wordsRowid } from "./schema.ts";

/** The same model gives the same centre, give or take the noise of its hardware. Another is far off. */
const SAME_MODEL_DISTANCE = 0.1;

/** Which model the vectors are from. */
export interface Model {
  name: string;
  /** The mean of its vectors for some fixed texts. It also tells two models of the same name apart. */
  centre: Float32Array;
}

/** A message, or with `file` and `number` a passage of one of its files. */
export interface Unembedded extends Partial<PassageKey> {
  id: number;
  conversation: number;
  seq: number;
  timestamp: number;
  message_id: string;
  from_uid: string;
  text: string;
  target: string;
  root: string;
}

export interface VectorCounts {
  model: string | null;
  embedded: number;
  /** How many messages have no vector yet, for each group or DM. */
  waiting: { root: string; count: number }[];
}

function storedCentre(database: Database): Float32Array {
  const centre = database.all<{ centre: Uint8Array | null }>("SELECT centre FROM meta")[0]?.centre;
  return new Float32Array(centre?.slice().buffer ?? new ArrayBuffer(0));
}

function holds(database: Database, { name, centre }: Model): boolean {
  const stored = storedCentre(database);
  const distance = Math.hypot(...stored.map((value, at) => value - (centre[at] ?? 0)));
  return database.meta.model === name && stored.length === centre.length && distance < SAME_MODEL_DISTANCE;
}

/** Keeps the vectors if they are this model's, and else starts over. With no model, it erases them. */
export function useModel(database: Database, model: Model | undefined): void {
  if (model ? holds(database, model) : database.meta.model === null) return;
  database.hasRemnants = true;
  database.write(() => {
    database.exec("DELETE FROM vectors; DELETE FROM sketches; DELETE FROM unembedded");
    database.exec("UPDATE file_vectors SET done = 0, data = NULL");
    const centre = model ? new Uint8Array(model.centre.slice().buffer) : null;
    const sql = "UPDATE meta SET model = ?, centre = ?, dimensions = ?";
    database.run(sql, model?.name ?? null, centre, model?.centre.length ?? 0);
    if (model) database.run(`INSERT INTO unembedded ${EMBEDDABLE} AND id > ?`, database.meta.derivedAbove);
  });
}

/** The newest messages that have no vector, or else passages, outside some groups. Those that may be burnt wait until they are screened. */
export function unembedded(database: Database, withoutRoots: string[], count: number): Unembedded[] {
  const sql = `SELECT m.id, m.conversation, seq, timestamp, message_id, from_uid, substr(text, 1, 4000) AS text, target, root
    FROM unembedded u CROSS JOIN conversations c ON c.id = u.conversation
      CROSS JOIN messages m ON m.id = position & ${ID_MASK}
    WHERE ${IS_KEPT} AND root NOT IN (SELECT value FROM json_each(?)) AND NOT ${IS_UNSCREENED}
    ORDER BY position DESC LIMIT ?`;
  const messages = database.all<Unembedded>(sql, JSON.stringify(withoutRoots), count);
  return messages.length > 0 ? messages : unembeddedPassages(database, withoutRoots, count);
}

export function newestRowId(database: Database): number {
  return database.all<{ id: number | null }>("SELECT max(id) AS id FROM messages")[0]?.id ?? 0;
}

/** A message without a vector is not offered again. Gives false if the index has been emptied or given another model. */
export function addVectors(
  database: Database,
  model: Model,
  done: { row: Unembedded; vector?: Float32Array | undefined }[],
): boolean {
  return database.write(() => {
    if (!holds(database, model)) return false;
    const centre = storedCentre(database);
    const sketches = new BlockWriter(database, "sketches", sketchWidth(centre.length));
    for (const { row, vector } of done) {
      const { file, number } = row;
      if (file !== undefined && number !== undefined) {
        addPassageVector(
          database,
          { ...row, file, number },
          vector ? bytesOf(centred(vector, centre)) : new Int8Array(centre.length),
        );
        continue;
      }
      // The message may have been revoked or replaced while the service worked on it.
      const sql = `DELETE FROM unembedded WHERE position = ?1 AND conversation = ?2
        AND EXISTS (SELECT 1 FROM messages WHERE id = ?3 AND message_id = ?4) RETURNING 1`;
      const position = wordsRowid(row.timestamp, row.id);
      if (database.all(sql, position, row.conversation, row.id, row.message_id).length === 0 || !vector) continue;
      const values = centred(vector, centre);
      database.run(
        "INSERT OR REPLACE INTO vectors VALUES (?, ?)",
        vectorRowid(row.conversation, row.seq),
        bytesOf(values),
      );
      sketches.set(row.conversation, row.seq, sketchOf(values));
    }
    sketches.flush();
    return true;
  });
}

/** A message counts as waiting until the passages of its files have their vectors too. */
export function vectorCounts(database: Database): VectorCounts {
  const withWaitingFiles = `SELECT DISTINCT position, root, m.conversation, seq FROM ${WAITING_FILES}`;
  const embedded = `SELECT (SELECT count(*) FROM vectors) - count(*) AS count FROM (${withWaitingFiles})
    WHERE EXISTS (SELECT 1 FROM vectors WHERE place = conversation * ${vectorRowid(1, 0)} + seq)`;
  const waiting = `SELECT root, count(*) AS count FROM (
      SELECT position, root FROM unembedded JOIN conversations c ON c.id = conversation WHERE ${IS_KEPT}
      UNION SELECT position, root FROM (${withWaitingFiles})) GROUP BY root`;
  return database.read(() => ({
    model: database.meta.model,
    embedded: database.all<{ count: number }>(embedded)[0]?.count ?? 0,
    waiting: database.all(waiting),
  }));
}

/** Nothing if the stored vectors are another model's. */
export function probeFor(database: Database, model: string, vector: Float32Array): Probe | undefined {
  const centre = storedCentre(database);
  return database.meta.model === model && centre.length === vector.length
    ? new Probe(centred(vector, centre))
    : undefined;
}

export function likenessIn(database: Database, conversation: number, probe: Probe, timeline: Timeline): Likeness {
  const blocks = blocksOf(database, "sketches", conversation);
  const estimates = new Float32Array(timeline.length);
  const none = new Uint8Array();
  let [number, block, sum, count] = [-1, none as Uint8Array, 0, 0];
  for (let place = 0; place < timeline.length; place++) {
    const seq = timeline.seqs[place] ?? 0;
    if (Math.floor(seq / BLOCK_SIZE) !== number) block = blocks.get((number = Math.floor(seq / BLOCK_SIZE))) ?? none;
    const estimate = (estimates[place] = probe.estimate(block, (seq % BLOCK_SIZE) * probe.width));
    if (Number.isNaN(estimate)) continue;
    sum += estimate;
    count++;
  }
  // A message with no vector counts as an average one, so that the newest are not ranked below all others.
  const usual = count > 0 ? sum / count : 0;
  if (count < timeline.length) estimates.set(estimates.map((estimate) => (Number.isNaN(estimate) ? usual : estimate)));
  const exactAt = (place: number): number => {
    const sql = "SELECT data FROM vectors WHERE place = ?";
    const [row] = database.all<{ data: Uint8Array }>(sql, vectorRowid(conversation, timeline.seqs[place] ?? 0));
    return row ? probe.exact(new Int8Array(row.data.buffer, row.data.byteOffset, row.data.length)) : usual;
  };
  return { estimates, margin: probe.margin, exactAt };
}

/** Whether a conversation has a message from this second on that still waits for its vector, or for its files'. */
export function isBehind(database: Database, conversation: number, notBefore: number, hidden: number[]): boolean {
  const isShown = "position >= ?2 AND seq NOT IN (SELECT value FROM json_each(?3))";
  const sql = `SELECT 1 FROM unembedded u CROSS JOIN messages m ON m.id = position & ${ID_MASK}
    WHERE u.conversation = ?1 AND ${isShown}
    UNION ALL SELECT 1 FROM files f CROSS JOIN file_vectors ON file = f.id ${WITH_MESSAGE}
    WHERE f.conversation = ?1 AND done < wanted AND ${isShown} LIMIT 1`;
  return database.all(sql, conversation, wordsRowid(notBefore, 0), JSON.stringify(hidden)).length > 0;
}
