import type { DmworkClient } from "../../../client/client.ts";
import type { HttpReply } from "../../../client/refusal.ts";
import type { Options } from "../options.ts";
import type { Survey } from "./survey.ts";
import type { Values } from "./values.ts";
import type { Workshop } from "./workshop.ts";

/** What a state may use while one contract is checked. */
export interface Turn {
  client: DmworkClient;
  options: Options;
  generation: "current" | "older";
  survey: Survey;
  workshop: Workshop;
  /** Run when the contract is done, last first, with its answer if one came. */
  afterwards: ((reply: HttpReply | undefined) => Promise<unknown> | void)[];
  /** Asked after a mismatch, for a state that a running bot can undo. It skips if that has happened. */
  checkStillHolds?: () => Promise<void>;
}

/** A provider state. One with neither `find` nor `make` takes a person's rights or the operator's, so `--states-url`. */
export interface State {
  /** The names of the values that contracts take from it. */
  gives: readonly string[];
  /** Looks for it, changing nothing. Gives the reason if it is not there. */
  find?: (turn: Turn) => Promise<Values | string> | Values | string;
  /** Brings it about, under `--write`. */
  make?: (turn: Turn) => Promise<Values> | Values;
  /** Waiting ends it, so its contract is not retried. */
  isFleeting?: boolean;
}
