import { resolve } from "node:path";
import { parseArgs } from "node:util";
import { OPERATIONS } from "../../../generated/operations.ts";
import { DmworkInputError } from "../../client/errors.ts";
import { apiUrlSchema, botTokenSchema } from "../../client/options.ts";
import { isId } from "../../client/target.ts";
import { quote, tidy } from "../../util/text.ts";

export const HELP = `Usage: DMWORK_BOT_TOKEN=bf_… dmwork-bot verify --url URL [options]

Replays the packaged contracts against a server. By default it only reads, so it is safe on a live bot.

Options:
  --url URL          The server's API address, such as https://chat.example.com/api
  --group ID         The group to read. Default: found among the bot's groups
  --peer UID         The bot's owner or a friend. Default: found among the people whom the bot can see
  --write            Also replay what writes, in a new group with the peer. A bot cannot delete that group
  --member UID       With --write, the person to add to that group and remove. Default: another friend
  --disposable-bot   With --write, also register (which kicks the bot's socket), replace its commands and send a DM
  --states-url URL   Ask this address to set each state up first (see contracts/README.md)
  --only OPERATION   Replay the contracts of this operation alone, such as syncMessages. May be repeated
  --save-pins FILE   If the run passes, add the contracts that it checked to this file. None is ever removed
  --pins FILE        Fail if a contract in this file is skipped or not run
  --json             Print JSON instead of the table
  --junit FILE       Also write a JUnit report
  -h, --help         Show this help

Exit code: 0 all that was checked held; 1 a mismatch, or a pinned contract was not checked; 2 wrong use, an unreachable
server or nothing checked.`;

export interface Options {
  url: string;
  token: string;
  group: string | undefined;
  peer: string | undefined;
  member: string | undefined;
  write: boolean;
  disposableBot: boolean;
  statesUrl: string | undefined;
  only: string[];
  pins: string | undefined;
  savePins: string | undefined;
  json: boolean;
  junit: string | undefined;
}

/** A fault of the command line or of `--states-url`, and not of the server. */
export class WrongUse extends DmworkInputError {}

export function wrongUse(message: string): never {
  throw new WrongUse("invalid_argument", message);
}

// An address is not repeated in its error, since it may hold a login.
function readUrl(text: string | undefined): string {
  if (text === undefined) wrongUse("Give the server's address: --url https://chat.example.com/api");
  const { data, error } = apiUrlSchema.safeParse(text);
  return data ?? wrongUse(`--url ${error?.issues[0]?.message}.`);
}

function readStatesUrl(text: string): string {
  const url = URL.canParse(tidy(text)) ? new URL(tidy(text)) : undefined;
  if (url && /^https?:$/.test(url.protocol) && url.username + url.password === "") return url.href;
  return wrongUse("--states-url must be an http(s) address without a login, such as http://127.0.0.1:9000/states.");
}

function readToken(text = ""): string {
  if (tidy(text) === "") wrongUse("Set DMWORK_BOT_TOKEN to the bot's token from BotFather.");
  const { data, error } = botTokenSchema.safeParse(text);
  return data ?? wrongUse(`DMWORK_BOT_TOKEN ${error?.issues[0]?.message}.`);
}

function readId(flag: string, prefix: RegExp, text: string | undefined): string | undefined {
  if (text === undefined) return undefined;
  const id = tidy(text).replace(prefix, "");
  return isId(id) ? id : wrongUse(`--${flag} must be an id, not ${quote(text)}.`);
}

function readOperation(text: string): string {
  const id = Object.keys(OPERATIONS).find((it) => it.toLowerCase() === tidy(text).toLowerCase());
  return id ?? wrongUse(`--only must name an operation of the spec, such as syncMessages, not ${quote(text)}.`);
}

/** A second file would silently replace the first, and an unset variable in a CI script gives an empty name. */
function readPinFile(flag: string, [path, ...more]: string[], junit: string | undefined): string | undefined {
  if (path === undefined) return undefined;
  if (path.trim() === "" || more.length > 0) wrongUse(`--${flag} takes the name of one file.`);
  if (junit !== undefined && resolve(junit) === resolve(path))
    wrongUse(`--junit would overwrite the file of --${flag}. Name another.`);
  return path;
}

/** Gives `undefined` when the person asks for help. */
export function readOptions(args: string[], token: string | undefined): Options | undefined {
  // Caught first, because the parser's errors repeat what was typed.
  if (args.some((arg) => /^(--(bot-?)?token\b|(--[\w-]+=)?(bf|app)_[0-9a-f]{32}$)/i.test(arg))) {
    wrongUse("Put the token in DMWORK_BOT_TOKEN. Other users of a machine can read a command line.");
  }
  const { values } = parseArgs({
    args,
    options: {
      url: { type: "string" },
      group: { type: "string" },
      peer: { type: "string" },
      member: { type: "string" },
      write: { type: "boolean", default: false },
      "disposable-bot": { type: "boolean", default: false },
      "states-url": { type: "string" },
      only: { type: "string", multiple: true, default: [] },
      pins: { type: "string", multiple: true, default: [] },
      "save-pins": { type: "string", multiple: true, default: [] },
      json: { type: "boolean", default: false },
      junit: { type: "string" },
      help: { type: "boolean", short: "h" },
    },
  });
  if (values.help) return undefined;
  for (const flag of ["member", "disposable-bot"] as const) {
    if (values[flag] && !values.write) wrongUse(`--${flag} needs --write.`);
  }
  return {
    url: readUrl(values.url),
    token: readToken(token),
    group: readId("group", /^group:/i, values.group),
    peer: readId("peer", /^user:/i, values.peer),
    member: readId("member", /^user:/i, values.member),
    write: values.write,
    disposableBot: values["disposable-bot"],
    statesUrl: values["states-url"] === undefined ? undefined : readStatesUrl(values["states-url"]),
    only: values.only.map(readOperation),
    pins: readPinFile("pins", values.pins, values.junit),
    savePins: readPinFile("save-pins", values["save-pins"], values.junit),
    json: values.json,
    junit: values.junit,
  };
}
