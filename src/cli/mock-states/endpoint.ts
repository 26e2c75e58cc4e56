import { z } from "zod";
import { describeError } from "../../client/errors.ts";
import { Loopback } from "../../testing/loopback.ts";
import { parseJson } from "../../util/json.ts";
import { Serial } from "../../util/serial.ts";
import { quote, tidy } from "../../util/text.ts";
import { type StateName, STATES } from "../verify-states/index.ts";
import { Skip } from "../verify-states/skip.ts";
import type { ProviderStates } from "./index.ts";

const PATH = "/states";
const NAMES = Object.keys(STATES) as StateName[];
const USAGE = `POST ${PATH} with JSON such as {"state": "a group", "action": "setup"}. GET ${PATH} lists the states.`;

const word = z.string().transform((text) => tidy(text).toLowerCase());
// For a contract with no state, Pact's verifier names the empty one.
const changeSchema = z.object({ state: word, action: word.pipe(z.enum(["setup", "teardown"])).default("setup") });

function refusal(status: number, error: string): Response {
  return Response.json({ error }, { status });
}

/** Pact's state-change protocol, on a port of 127.0.0.1. */
export class StatesEndpoint {
  readonly #states: ProviderStates;
  readonly #loopback = new Loopback((request) => this.#answer(request));
  /** Changes are made one after another, since each may replace the contract's bot. */
  readonly #changes = new Serial();

  constructor(states: ProviderStates) {
    this.#states = states;
  }

  /** Gives the endpoint's address. */
  async listen(port: number): Promise<string> {
    return (await this.#loopback.listen(port)) + PATH;
  }

  close(): Promise<void> {
    return this.#loopback.close();
  }

  async #answer(request: Request): Promise<Response> {
    const url = new URL(request.url);
    if (url.pathname.replace(/\/$/, "") !== PATH) return refusal(404, `This port has only the states. ${USAGE}`);
    if (request.method === "GET") return Response.json(Object.fromEntries(NAMES.map((it) => [it, STATES[it].gives])));
    if (request.method !== "POST") return refusal(405, USAGE);
    // Pact's verifier can be told to send the change as a query.
    const body = await request.text();
    const change = changeSchema.safeParse(
      body === "" ? Object.fromEntries(url.searchParams) : parseJson(body.trim()),
    ).data;
    if (!change) return refusal(400, USAGE);
    const name = NAMES.find((it) => it.toLowerCase() === change.state);
    if (name === undefined && change.state !== "")
      return refusal(404, `The mock has no state ${quote(change.state, 200)}. GET ${PATH} lists those that it has.`);
    return this.#changes.run(PATH, () => this.#change(name, change.action));
  }

  async #change(name: StateName | undefined, action: "setup" | "teardown"): Promise<Response> {
    try {
      if (action === "setup") return Response.json(await this.#states.setUp(name));
      this.#states.tearDown();
      return Response.json({});
    } catch (error) {
      if (error instanceof Skip) return refusal(501, error.message);
      return refusal(500, `The mock could not set up ${quote(name ?? "", 200)}: ${describeError(error)}`);
    }
  }
}
