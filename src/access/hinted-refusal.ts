import type { Phrase } from "./phrases.ts";
import { type FailureCode, Refusal } from "./result.ts";

/** A refusal with more for the asker than the audit log may have, such as the names of her groups. */
export class HintedRefusal extends Refusal {
  /** It follows the phrase as it is, so it starts with its own space or punctuation. */
  readonly hint: Phrase;

  constructor(code: FailureCode, phrase: Phrase, hint: Phrase) {
    super(code, phrase);
    this.hint = hint;
  }
}
