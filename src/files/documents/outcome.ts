import type { Phrase } from "../../access/phrases.ts";

/** Why a file gives no text. */
export const FAULTS = [
  "scanned",
  "encrypted",
  "old_format",
  "too_complex",
  "damaged",
  "unknown_encoding",
  "unsupported",
  "empty",
  "no_reader",
  "old_node",
] as const;
export type Fault = (typeof FAULTS)[number];

/** The most text that is taken from one file, in UTF-16 units. */
export const MAX_TEXT_LENGTH = 2_000_000;

export interface NamedBytes {
  name: string;
  bytes: Buffer;
}

export interface Extracted {
  text: string;
  /** What a reader of the text must know: what was left out or guessed, and what its marks mean. */
  caveats?: Phrase[] | undefined;
  /** For a workbook or a CSV: each sheet's size, columns and first rows. It is shown when `text` is too long for one result. */
  outline?: string | undefined;
  /** The file has more text than was taken. */
  isCut?: boolean | undefined;
  /** Whole pages or inner files were not read, so a search that finds nothing in `text` proves little. */
  hasGaps?: boolean | undefined;
  /** For a query: the sheets that it read. A CSV has none. */
  sheets?: string[] | undefined;
}

export interface Failed {
  fault: Fault;
  /** Said in place of the fault's usual sentence, as when it can name the limit that was passed. */
  reason?: Phrase | undefined;
}

export type Outcome = Extracted | Failed;

/** The rows that a query gave, under their columns' names. Or why it was refused, with the tables and their columns. */
export type QueryOutcome = Outcome | { refusal: Phrase };

/** Ends the reading of a file. */
export class Unreadable extends Error {
  readonly fault: Fault;
  readonly reason: Phrase | undefined;

  constructor(fault: Fault, reason?: Phrase) {
    super(fault);
    this.fault = fault;
    this.reason = reason;
  }
}

/** What an error from a reader means for its file. */
export function failureOf(error: unknown): Failed {
  if (!(error instanceof Unreadable)) return { fault: "damaged" };
  return { fault: error.fault, ...(error.reason && { reason: error.reason }) };
}
