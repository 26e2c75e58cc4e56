import { hasErrorCode } from "../../client/errors.ts";
import type { FakeDmwork } from "../../testing/index.ts";
import { type StateName, STATES } from "../verify-states/index.ts";
import { skip } from "../verify-states/skip.ts";
import type { Values } from "../verify-states/values.ts";
import { EXAMPLE_TOKEN } from "../verify/pact.ts";
import { botStates } from "./bot.ts";
import { cardStates } from "./cards.ts";
import { groupStates } from "./groups.ts";
import { laterStates } from "./later.ts";
import { messageStates } from "./messages.ts";
import { searchStates } from "./search.ts";
import { type Settings, Stage } from "./stage.ts";
import type { MockState } from "./state.ts";
import { voiceStates } from "./voice.ts";
import { webhookStates } from "./webhooks.ts";

const ALL: Record<StateName, MockState> = {
  ...botStates,
  ...cardStates,
  ...groupStates,
  ...laterStates,
  ...messageStates,
  ...searchStates,
  ...voiceStates,
  ...webhookStates,
};

const NOT_OLDER = "Older servers cannot be in this state. Start the mock without --generation older.";

function requireGeneration(name: StateName, generation: Settings["generation"]): void {
  if (generation !== "later" && name in laterStates)
    skip("Only later servers can be in this state. Start the mock with --generation later.");
  const isNewer =
    name === "the current generation" || name === "cards are on" || name in { ...cardStates, ...searchStates };
  if (generation === "older" && isNewer) skip(NOT_OLDER);
}

/** The provider states of one mock, for one contract at a time. */
export class ProviderStates {
  readonly #stage: Stage;
  /** How many requests the fake had seen when the last state was ready. Absent between contracts. */
  #requestsBefore: number | undefined;

  constructor(fake: FakeDmwork, settings: Settings) {
    this.#stage = new Stage(fake, settings);
  }

  /** Without a name, it only begins a contract. Throws `Skip` for a state that the mock's generation lacks. */
  async setUp(name: StateName | undefined): Promise<Values> {
    const stage = this.#stage;
    if (name !== undefined) requireGeneration(name, stage.generation);
    if (name === undefined || this.#isBetweenContracts()) {
      stage.clear();
      stage.newBot();
    }
    try {
      const values = { ...(name && (await ALL[name](stage))) };
      const gives = name ? STATES[name].gives : [];
      // A special bot, such as a throttled one, is a contract's last state. No other could be built on it.
      this.#requestsBefore = gives.includes("botToken") ? undefined : stage.fake.requests.length;
      const wanted = Object.entries(values).filter(([key]) => gives.includes(key));
      return { ...Object.fromEntries(wanted), botToken: EXAMPLE_TOKEN };
    } catch (error) {
      this.tearDown();
      if (stage.generation === "older" && hasErrorCode(error, "unsupported")) skip(NOT_OLDER);
      throw error;
    }
  }

  tearDown(): void {
    this.#stage.clear();
    this.#requestsBefore = undefined;
  }

  /** A verifier need not send teardowns, so a contract also ends with its request. */
  #isBetweenContracts(): boolean {
    const { fake } = this.#stage;
    if (this.#requestsBefore === undefined) return true;
    const sampleBot = `Bearer ${fake.botToken}`;
    return fake.requests.slice(this.#requestsBefore).some(({ headers }) => headers["authorization"] !== sampleBot);
  }
}
