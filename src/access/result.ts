import { recognizeAcrossCopies } from "../util/same-class.ts";
import { DENIALS, type Phrase } from "./phrases.ts";
import type { DenialCode } from "./policy.ts";

export type FailureCode = DenialCode | "invalid_argument";

export interface Failure<Code extends string = FailureCode> {
  ok: false;
  /** Stable. */
  code: Code;
  /** A sentence for the person who asked, in the configured locale. */
  error: string;
}

export type Result<Data, Code extends string = FailureCode> = { ok: true; data: Data } | Failure<Code>;

/** Ends a call with a failure that the asker is told of. */
export class Refusal<Code extends string = FailureCode> extends Error {
  override name = "Refusal";
  readonly code: Code;
  readonly phrase: Phrase;

  constructor(code: Code, phrase: Phrase) {
    super(phrase.en);
    this.code = code;
    this.phrase = phrase;
  }
}

recognizeAcrossCopies(Refusal);

export function denial(code: DenialCode): Refusal {
  return new Refusal(code, DENIALS[code]);
}

export function invalid(zh: string, en: string): Refusal {
  return new Refusal("invalid_argument", { zh, en });
}
