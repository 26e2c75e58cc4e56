import { z } from "zod";
import { describeError } from "../../client/errors.ts";
import { explainFailure, readText } from "../../client/transport/network.ts";
import { operationByRoute } from "../../client/transport/operation.ts";
import { botTokenSchema } from "../../client/options.ts";
import { parseJson } from "../../util/json.ts";
import { quote } from "../../util/text.ts";
import type { Values } from "../verify-states/values.ts";
import { wrongUse } from "./options.ts";

const TIMEOUT_MS = 60_000;
const MAX_ANSWER_BYTES = 1024 * 1024;
const OPERATION = { ...operationByRoute("POST", ""), id: "--states-url", safeToRepeat: true };

const VALUE_ADVICE = "a string or a whole number (write a 64-bit id as a string)";
const valueSchema = z.union([z.string().min(1), z.int()]);
const answerSchema = z.record(z.string(), z.unknown());

/** A provider's state-change endpoint, spoken to as Pact's verifier does. It never gets the bot's token. */
export class StatesUrl {
  readonly #url: string;
  #hasAnswered = false;

  constructor(url: string) {
    this.#url = url;
  }

  /** False while it has declined every state, as a mistyped address would. */
  get hasAnswered(): boolean {
    return this.#hasAnswered;
  }

  /** Gives `undefined` for a state that the provider leaves to us. */
  async setUp(state: string, gives: readonly string[]): Promise<Values | undefined> {
    const text = await this.#post(state, "setup");
    if (text === undefined) return undefined;
    const fault = (what: string): never => wrongUse(`--states-url must answer ${quote(state)} with ${what}.`);
    const answer = answerSchema.safeParse(text.trim() === "" ? {} : parseJson(text)).data ?? fault("a JSON object");
    // Pact's own state handlers answer so for a state that they do not know.
    if (gives.length > 0 && Object.keys(answer).length === 0) return undefined;
    this.#hasAnswered = true;
    const values: Values = {};
    for (const name of gives)
      values[name] = valueSchema.safeParse(answer[name]).data ?? fault(`${name}: ${VALUE_ADVICE}`);
    if (answer["botToken"] === undefined) return values;
    return { ...values, botToken: botTokenSchema.safeParse(answer["botToken"]).data ?? fault("a token in botToken") };
  }

  async tearDown(state: string): Promise<void> {
    await this.#post(state, "teardown");
  }

  async #post(state: string, action: "setup" | "teardown"): Promise<string | undefined> {
    const { status, text } = await this.#exchange(JSON.stringify({ state, params: {}, action }));
    if (status === 404 || status === 501) return undefined;
    if (status >= 300) wrongUse(`--states-url answered HTTP ${status} to the ${action} of ${quote(state)}.`);
    return text;
  }

  async #exchange(body: string): Promise<{ status: number; text: string }> {
    const signal = AbortSignal.timeout(TIMEOUT_MS);
    const headers = { "content-type": "application/json" };
    try {
      const response = await fetch(this.#url, { method: "POST", headers, body, redirect: "manual", signal });
      return { status: response.status, text: await readText(OPERATION, response, MAX_ANSWER_BYTES) };
    } catch (cause) {
      const failure = { url: this.#url, cause, timedOutAfterMs: signal.aborted && TIMEOUT_MS };
      return wrongUse(describeError(explainFailure(OPERATION, failure)));
    }
  }
}
