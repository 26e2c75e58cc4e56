import type { DmworkClient } from "../../client/client.ts";
import type { HttpReply } from "../../client/transport/refusal.ts";
import type { Options } from "../verify/options.ts";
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
  /**
   * Called when a contract does not match. If a running bot has undone the state meanwhile, the contract is skipped
   * instead of failed.
   */
  checkStillHolds?: () => Promise<void>;
}

/**
 * A provider state. One with neither `find` nor `make` needs a person's or the operator's rights, and can only be set
 * up through `--states-url`.
 */
export interface State {
  /** The names of the values that contracts take from it. */
  gives: readonly string[];
  /** Looks for it, changing nothing. Gives the reason if it is not there. */
  find?: (turn: Turn) => Promise<Values | string> | Values | string;
  /** Brings it about, under `--write`. */
  make?: (turn: Turn) => Promise<Values> | Values;
  /** The state passes with time, so its contract is not retried. */
  isFleeting?: boolean;
}
