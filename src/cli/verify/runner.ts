import { describeError, DmworkApiError, hasErrorCode } from "../../client/errors.ts";
import { type Operation, operationById } from "../../client/transport/operation.ts";
import { isAppToken } from "../../client/options.ts";
import { classifyRefusal, type HttpReply } from "../../client/transport/refusal.ts";
import { quote } from "../../util/text.ts";
import { arrange, type StateName, STATES } from "../verify-states/index.ts";
import { Skip, skip } from "../verify-states/skip.ts";
import type { Turn } from "../verify-states/state.ts";
import { Survey, UNKNOWN_ID } from "../verify-states/survey.ts";
import type { Values } from "../verify-states/values.ts";
import { Workshop } from "../verify-states/workshop.ts";
import { compare, type Difference } from "./compare.ts";
import { Connection, onlyReads } from "./connection.ts";
import { fillRequest } from "./generate.ts";
import { greet } from "./greeting.ts";
import { type Options, WrongUse } from "./options.ts";
import { EXAMPLE_TOKEN, type Generation, type Interaction, interactionsFor } from "./pact.ts";
import { ENDED_EARLY, type Report, type Result } from "./report.ts";
import { StatesUrl } from "./states-url.ts";
import { whySwitchedOff } from "./switched-off.ts";

type Verdict = Pick<Result, "status" | "reason" | "differences">;

const MAX_DIFFERENCES = 10;
const NOT_LATER = "this server lacks it: only later servers have it";
const CLOSED_TO_APPS = /\.(app_bot_\w+|conversation_not_started|bot_unavailable|usersecret\.unauthorized)$/;

function failed(reason: string, differences: Difference[] = []): Verdict {
  return { status: "failed", reason, differences: differences.slice(0, MAX_DIFFERENCES) };
}

function skipped(reason: string): Verdict {
  return { status: "skipped", reason, differences: [] };
}

function explain(error: unknown): string {
  return describeError(error).replace(" Run `dmwork-bot verify` against this server.", "");
}

/** One run of the contracts against one server. */
export class Runner {
  readonly #tokens: Set<string>;
  readonly #options: Options;
  readonly #signal: AbortSignal;
  readonly #connection: Connection;
  readonly #survey: Survey;
  readonly #workshop: Workshop;
  readonly #statesUrl: StatesUrl | undefined;
  readonly #problems: string[] = [];
  #generation: Generation = "current";

  /** `tokens` gains each token that a state hands over, for the output to leave out. */
  constructor(options: Options, tokens: Set<string>, signal: AbortSignal) {
    this.#tokens = tokens;
    this.#options = options;
    this.#signal = signal;
    this.#connection = new Connection(options.url, options.token);
    this.#survey = new Survey(this.#connection.client, options);
    this.#workshop = new Workshop(this.#connection.client, this.#survey);
    this.#statesUrl = options.statesUrl === undefined ? undefined : new StatesUrl(options.statesUrl);
  }

  async run(onProgress: (done: number, total: number) => void): Promise<Report> {
    const { url, write, only } = this.#options;
    this.#generation = await greet(this.#connection);
    await this.#survey.checkNamed();
    const interactions = interactionsFor(this.#generation).filter(
      ({ comments }) => only.length === 0 || only.includes(comments.operation),
    );
    const results: Result[] = [];
    for (const interaction of interactions) {
      onProgress(results.length, interactions.length);
      const verdict =
        this.#signal.aborted || this.#problems.length > 0 ? skipped(ENDED_EARLY) : await this.#check(interaction);
      results.push({ operation: interaction.comments.operation, description: interaction.description, ...verdict });
    }
    await this.#tidy(() => this.#workshop.close());
    if (this.#signal.aborted) this.#problems.push("The run was interrupted.");
    if (results.every(({ status }) => status === "skipped")) this.#problems.push("Nothing could be checked.");
    const notes = [
      ...(this.#workshop.groupNo
        ? [`The run left the group ${quote(this.#workshop.groupNo)}. Its creator can disband it.`]
        : []),
      ...(this.#statesUrl?.hasAnswered === false ? ["--states-url set no state up. Check its path."] : []),
    ];
    return { url, generation: this.#generation, write, results, problems: this.#problems, notes };
  }

  async #check(interaction: Interaction): Promise<Verdict> {
    const { operation } = interaction.comments;
    if (this.#generation === "older" && interaction.provider === "later") return skipped(NOT_LATER);
    if (this.#generation === "older" && operationById(operation).currentOnly && interaction.provider !== "older") {
      return skipped("the older server generation lacks this route");
    }
    if (!onlyReads(operation) && !this.#options.write) return skipped("it writes: add --write");
    const turn: Turn = {
      client: this.#connection.client,
      options: this.#options,
      generation: this.#generation,
      survey: this.#survey,
      workshop: this.#workshop,
      afterwards: [],
    };
    const values: Values = {};
    let step = "";
    let reply: HttpReply | undefined;
    try {
      if (await this.#lacksLaterRoute(operationById(operation))) return skipped(NOT_LATER);
      for (const { name } of interaction.providerStates) {
        step = `could not set up ${quote(name)}: `;
        Object.assign(values, await this.#setUp(name, turn));
      }
      step = "";
      reply = await this.#replay(interaction, values);
      const differences = compare(interaction, reply, values);
      if (differences.length === 0) return { status: "passed", differences };
      await this.#excuse(interaction, reply, turn);
      return failed("the answer differs", differences);
    } catch (error) {
      return this.#judge(error, step);
    } finally {
      for (const undo of turn.afterwards.reverse()) await this.#tidy(() => undo(reply));
    }
  }

  /** Asked with ids that nothing has, and before any state is set up, so that nothing is made in vain. */
  async #lacksLaterRoute(operation: Operation): Promise<boolean> {
    if (!operation.laterOnly) return false;
    const path = operation.path.replace(/\{\w+\}/g, UNKNOWN_ID);
    const reply = await this.#connection.send(operation, { path, query: "", headers: {}, body: undefined });
    return reply.status === 404 && classifyRefusal(operation, reply).code === "unsupported";
  }

  async #setUp(name: StateName, turn: Turn): Promise<Values> {
    const given = await this.#statesUrl?.setUp(name, STATES[name].gives);
    if (!given) {
      return arrange(name, turn).catch(async (error: unknown) => {
        await this.#skipIfSwitchedOff(error);
        throw error;
      });
    }
    if (given["botToken"] !== undefined) this.#tokens.add(String(given["botToken"]));
    turn.afterwards.push(() => this.#statesUrl?.tearDown(name));
    return given;
  }

  #replay({ comments, request, providerStates }: Interaction, values: Values): Promise<HttpReply> {
    const { url, token: own } = this.#options;
    const ready = fillRequest(request, values);
    const { Authorization = "", ...headers } = ready.headers;
    const written = Authorization.replace("Bearer ", "");
    const token = written === EXAMPLE_TOKEN ? String(values["botToken"] ?? own) : written;
    const isFleeting = providerStates.some(({ name }) => STATES[name].isFleeting);
    const isUsual = token === own && !isFleeting;
    const connection = isUsual ? this.#connection : new Connection(url, token, isFleeting ? { retries: 0 } : {});
    return connection.send(operationById(comments.operation), { ...ready, headers });
  }

  /** Throws if an answer differs for a reason that says nothing about the server. */
  async #excuse({ comments, providerStates }: Interaction, reply: HttpReply, turn: Turn): Promise<void> {
    if (reply.status >= 400 && !providerStates.some(({ name }) => STATES[name].isFleeting)) {
      const refusal = classifyRefusal(operationById(comments.operation), reply);
      if (refusal.code === "rate_limited" || this.#reasonToSkip(refusal)) throw refusal;
      await this.#skipIfSwitchedOff(refusal);
    }
    await turn.checkStillHolds?.();
  }

  async #skipIfSwitchedOff(refusal: unknown): Promise<void> {
    const reason = await whySwitchedOff(refusal, this.#connection);
    if (reason) skip(reason);
  }

  #reasonToSkip(error: unknown): string | undefined {
    if (error instanceof Skip) return error.message;

    const isClosed = error instanceof DmworkApiError && CLOSED_TO_APPS.test(error.serverCode ?? "");
    return isClosed && isAppToken(this.#options.token) ? "an app's token cannot do this" : undefined;
  }

  #judge(error: unknown, step: string): Verdict {
    const reason = this.#reasonToSkip(error);
    if (reason) return skipped(reason);
    if (!(error instanceof WrongUse) && !hasErrorCode(error, "unreachable", "rate_limited"))
      return failed(step + explain(error));
    this.#problems.push(explain(error));
    return skipped(ENDED_EARLY);
  }

  async #tidy(work: () => Promise<unknown> | void): Promise<void> {
    try {
      await work();
    } catch (error) {
      this.#problems.push(`Could not clean up: ${explain(error)}`);
    }
  }
}
