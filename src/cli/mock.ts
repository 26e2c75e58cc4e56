import { clearLine, createInterface, cursorTo } from "node:readline";
import { parseArgs } from "node:util";
import { z } from "zod";
import { describeError, DmworkInputError } from "../client/errors.ts";
import { FakeDmwork } from "../testing/index.ts";
import { quote, tidy } from "../util/text.ts";
import { BOT, Chat, CHAT_HELP } from "./mock-chat.ts";
import { StatesEndpoint } from "./mock-states/endpoint.ts";
import { ProviderStates } from "./mock-states/index.ts";
import type { Settings } from "./mock-states/stage.ts";

const HELP = `Usage: dmwork-bot mock [options]

Serves a fake DMWork with sample data on 127.0.0.1, until :quit, Ctrl-C or SIGTERM.
A second port serves the contracts' provider states (see contracts/README.md).

Options:
  --port PORT         The port. Default: a free one
  --states-port PORT  The port of the provider states. Default: a free one
  --generation NAME   current (default), older or later
  --enable FEATURE    search, cards or speech. May be repeated
  -h, --help          Show this help

${CHAT_HELP}`;

const PORTS = "a number from 0 to 65535";

const word = z.string().transform((text) => tidy(text).toLowerCase());
const port = word.pipe(z.string().regex(/^\d+$/)).transform(Number).pipe(z.int().max(65_535));
const generation = word.pipe(z.enum(["current", "older", "later"]));
const feature = word.pipe(z.enum(["search", "cards", "speech"]));

function read<Value>(flag: string, text: string, schema: z.ZodType<Value>, expected: string): Value {
  const result = schema.safeParse(text);
  if (result.success) return result.data;
  throw new DmworkInputError("invalid_argument", `--${flag} must be ${expected}, not ${quote(text)}.`);
}

/** Resolves when the person quits. The end of a piped input does not stop it, so it can serve in the background. */
function converse(fake: FakeDmwork, greeting: string): Promise<void> {
  const { stdin, stdout } = process;
  const terminal = Boolean(stdin.isTTY && stdout.isTTY);
  const chat = new Chat(fake);
  const lines = createInterface({ input: stdin, output: stdout, terminal, crlfDelay: Infinity });
  let isOpen = true;
  // A script may read the addresses and close the pipe.
  stdout.on("error", () => undefined);
  const show = (text: string | undefined): void => {
    if (terminal) clearLine(stdout, 0);
    if (terminal) cursorTo(stdout, 0);
    if (text !== undefined) console.log(text);
    lines.setPrompt(`${chat.place}> `);
    if (terminal && isOpen) lines.prompt(true);
  };
  const relay = async (): Promise<void> => {
    for (;;) show(chat.describe(await fake.waitForSent({ bot: BOT }, { timeoutMs: Infinity })));
  };
  const relayEdits = async (): Promise<void> => {
    for (;;) show(chat.describe(await fake.waitForEdit({ bot: BOT }, { timeoutMs: Infinity }), true));
  };
  return new Promise((resolve) => {
    const quit = (): void => {
      process.off("SIGINT", quit).off("SIGTERM", quit);
      if (isOpen) lines.close();
      stdin.destroy();
      resolve();
    };
    process.on("SIGINT", quit).on("SIGTERM", quit);
    lines.on("close", () => {
      isOpen = false;
      if (terminal) quit();
    });
    lines.on("line", (line) => {
      const outcome = chat.handle(line);
      if (outcome.quit) quit();
      else show(outcome.text);
    });
    // The wait fails when the fake closes.
    Promise.all([relay(), relayEdits()]).catch(() => resolve());
    // Last, since a script may send its signal as soon as it has read the addresses.
    show(`${greeting}\n\nYou are ${chat.place}. Type a message, or :help.`);
  });
}

function greetingOf({ apiUrl, botToken }: FakeDmwork, statesUrl: string): string {
  return `A fake DMWork is running. Start your bot with:

  export DMWORK_API_URL=${apiUrl}
  export DMWORK_BOT_TOKEN=${botToken}

The contracts' provider states are at ${statesUrl}`;
}

function cannotListen(flag: string, chosenPort: number): (error: unknown) => never {
  return (error) => {
    const reason = `Cannot listen on port ${chosenPort} (${describeError(error)}). Choose another --${flag}, or leave it out.`;
    throw new DmworkInputError("invalid_argument", reason);
  };
}

export async function run(args: string[]): Promise<number> {
  const { values } = parseArgs({
    args,
    options: {
      port: { type: "string", default: "0" },
      "states-port": { type: "string", default: "0" },
      generation: { type: "string", default: "current" },
      enable: { type: "string", multiple: true, default: [] },
      help: { type: "boolean", short: "h" },
    },
  });
  if (values.help) {
    console.log(HELP);
    return 0;
  }
  const apiPort = read("port", values.port, port, PORTS);
  const statesPort = read("states-port", values["states-port"], port, PORTS);
  const enabled = values.enable.map((name) => read("enable", name, feature, "search, cards or speech"));
  const settings: Settings = {
    generation: read("generation", values.generation, generation, "current, older or later"),
    features: {
      search: enabled.includes("search") ? "on" : "disabled",
      cards: enabled.includes("cards"),
      speech: enabled.includes("speech"),
      cos: false,
    },
  };
  const fake = FakeDmwork.sample(settings);
  const states = new StatesEndpoint(new ProviderStates(fake, settings));
  try {
    await fake.listen({ port: apiPort }).catch(cannotListen("port", apiPort));
    const statesUrl = await states.listen(statesPort).catch(cannotListen("states-port", statesPort));
    await converse(fake, greetingOf(fake, statesUrl));
    return 0;
  } finally {
    await Promise.all([states.close(), fake.close()]);
  }
}
