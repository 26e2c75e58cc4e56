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
  "no_pdf_reader",
  "old_node",
] as const;
export type Fault = (typeof FAULTS)[number];

/** The most text that is taken from one file, in UTF-16 units. */
export const MAX_TEXT_LENGTH = 2_000_000;

export interface Extracted {
  text: string;
  /** Set for a text file that is not in UTF-8 and does not say what it is in, so that this is a guess. */
  encoding?: string | undefined;
  /** The file has more text than was taken. */
  isCut?: boolean | undefined;
  /** How many pages of a PDF have no text, though others have. */
  blankPages?: number | undefined;
}

export type Outcome = Extracted | { fault: Fault };

/** Ends the reading of a file. */
export class Unreadable extends Error {
  readonly fault: Fault;

  constructor(fault: Fault) {
    super(fault);
    this.fault = fault;
  }
}
