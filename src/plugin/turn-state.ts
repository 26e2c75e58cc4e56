import type { Message } from "../client/message.ts";
import type { Refusal } from "../recall/internal.ts";
import { Serial } from "../util/serial.ts";
import { SessionShown } from "./agent/session-shown.ts";
import { type AllowedTools, JOB_TOOLS, mayAttachLocalFiles, toolsFor } from "./agent/tool-policy.ts";
import { type Caller, isJobSession, type Person, rightsOf } from "./asker.ts";
import type { Bot } from "./bot.ts";
import type { OpenQuestion } from "./cards/questions.ts";
import type { OpenConfirmation } from "./consent/answers.ts";
import { typedIn } from "./consent/typed.ts";
import type { Author } from "./outbound/fetchable.ts";
import { processWide } from "../util/process-wide.ts";
import { jobIdOf } from "./schedules/run-id.ts";

interface Start {
  asker: Person;
  sessionKey: string | undefined;
  /** The messages that the asker wrote for this turn. A press and a schedule have none. */
  written?: readonly Message[];
  /** Ends with the turn, however it ends. A run that the host has resumed or queued by itself has none. */
  over?: AbortSignal;
}

/** The plugin's word of something that a tool has done. */
export interface Notice {
  text: string;
  /** Called once, when it has been posted or has failed to be. It must not reject. */
  settle?: (isPosted: boolean) => Promise<void>;
}

/** What came of a turn. A schedule's run that has failed and posted nothing is tried again. */
export interface Outcome {
  hasFailed: boolean;
  messageIds: string[];
}

/** A turn outlasts a restart of its account, and its tools run in another copy of the plugin. */
export function runningTurns(): ReadonlySet<TurnState> {
  return listed();
}

function listed(): Set<TurnState> {
  return processWide("turns", () => new Set<TurnState>(), 3);
}

/** All that is known of one person's running turn. */
export class TurnState {
  readonly accountId: string;
  readonly asker: Person;
  readonly sessionKey: string | undefined;
  readonly over: AbortSignal | undefined;
  /** Set in a run of a schedule, where nobody is there to ask. */
  readonly jobId: string | undefined;
  readonly tools: AllowedTools;
  /** The messages that it answers, which its searches leave out. */
  readonly questionIds: readonly string[];
  /** What the asker typed herself, also in answer to the model's questions. */
  typed: string;
  /** The DMs and groups, as targets, that she has agreed to have quoted in this group. */
  readonly agreed = new Set<string>();
  /** What its model may cite. */
  readonly shown: SessionShown;
  /** Puts the plugin's questions to her one at a time. */
  readonly confirmations = new Serial();
  /** Why she is asked no more in this turn. */
  refusal: Refusal<string> | undefined;
  /** The plugin's question that waits for her yes. */
  confirmation: OpenConfirmation | undefined;
  /** The model's question that waits for her answer. */
  question: OpenQuestion | undefined;
  /** They end the answer, or are posted alone if none comes. */
  readonly notices: Notice[] = [];
  readonly outcome: Outcome = { hasFailed: false, messageIds: [] };
  /** Whether the run has begun and its answer passes `deliver`, which holds the turn's limits by itself. */
  deliversItself = false;

  constructor(bot: Bot, { asker, sessionKey, written = [], over }: Start) {
    this.accountId = bot.account.accountId;
    this.asker = asker;
    this.sessionKey = sessionKey;
    this.over = over;
    this.jobId = isJobSession(sessionKey) ? jobIdOf(sessionKey ?? "") : undefined;
    this.tools = this.jobId === undefined ? toolsFor(bot.settings, asker, bot.identity?.ownerUid) : JOB_TOOLS;
    this.questionIds = written.map(({ message_id }) => message_id);
    this.typed = typedIn(written);
    // A schedule's session ends with its run.
    this.shown = new SessionShown(bot, this.jobId === undefined ? sessionKey : undefined);
    if (this.jobId !== undefined && bot.settings.recall.audience === "ask") this.#agreeToSources(bot);
  }

  /** False for a press and a schedule, whose turn has only a stand-in message. */
  get isWritten(): boolean {
    return this.questionIds.length > 0;
  }

  get hasFileTools(): boolean {
    return mayAttachLocalFiles(this.tools);
  }

  get isWaiting(): boolean {
    return (this.question ?? this.confirmation) !== undefined;
  }

  get author(): Author {
    return { ...rightsOf(this.asker, "read"), agreed: this.agreed, typed: this.typed };
  }

  /** Lets tools, answers and presses find the turn until the signal ends. */
  listUntil(signal: AbortSignal): void {
    if (signal.aborted || listed().has(this)) return;
    listed().add(this);
    signal.addEventListener("abort", () => listed().delete(this), { once: true });
  }

  #agreeToSources({ schedules, report }: Bot): void {
    try {
      const job = schedules.all().find(({ id, maker }) => id === this.jobId && maker === this.asker.uid);
      for (const source of job?.sources ?? []) this.agreed.add(source);
    } catch (error) {
      report(error);
    }
  }
}

export function turnsOf({ account }: Bot, uid: string): TurnState[] {
  return [...listed()].filter(({ accountId, asker }) => accountId === account.accountId && asker.uid === uid);
}

/** The turn that a tool call belongs to. A run that the plugin did not start gets a new one, in which nothing counts as typed. */
export function turnOf(bot: Bot, asker: Caller, sessionKey: string | undefined): TurnState | undefined {
  if (asker.kind !== "person") return undefined;
  const isIt = (turn: TurnState): boolean =>
    turn.asker.origin === asker.origin && (sessionKey ? turn.sessionKey === sessionKey : turn.jobId === undefined);
  return turnsOf(bot, asker.uid).find(isIt) ?? new TurnState(bot, { asker, sessionKey });
}
