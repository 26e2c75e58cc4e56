import { access, appendFile, constants, mkdir, readFile, stat } from "node:fs/promises";
import { dirname } from "node:path";
import { systemCode } from "../../util/disk.ts";
import { quote, tidy } from "../../util/text.ts";
import { wrongUse } from "./options.ts";

/** A contract that must be checked. */
export interface Pin {
  operation: string;
  description: string;
}

const VERSION = 1;
const HEADER = /^dmwork-bot pins,? version (\d+)$/i;
const PIN = /^(\w+) ?: ?(\P{C}+)$/u;
const MAX_BYTES = 1024 * 1024;
const OPENING = [
  `dmwork-bot pins, version ${VERSION}`,
  "# `dmwork-bot verify --pins` fails unless each contract below is checked. To stop requiring one, delete its line.",
];

const plain = (text: string): string => tidy(text).replace(/\s+/g, " ");
const lineOf = ({ operation, description }: Pin): string => `${operation}: ${description}`;

/** Equal for two spellings of one contract's name. */
export function keyOf(pin: Pin): string {
  return plain(lineOf(pin)).toLowerCase();
}

/** `source` names the file in errors. */
export function parsePins(text: string, source: string): Pin[] {
  const [header, ...rest] = text
    .split(/\r\n?|\n/)
    .map((line, at) => ({ line: plain(line), number: at + 1 }))
    .filter(({ line }) => line !== "" && !line.startsWith("#"));
  const version = Number(HEADER.exec(header?.line ?? "")?.[1]);
  if (version > VERSION)
    wrongUse(`${source} is of version ${version}, and this dmwork-bot reads version ${VERSION}. Upgrade dmwork-bot.`);
  if (version !== VERSION)
    wrongUse(`${source} is not a file of pins, which begins with "${OPENING[0]}". Name one that --save-pins made.`);
  const pins = rest.map(({ line, number }): Pin => {
    const [, operation, description] = PIN.exec(line) ?? [];
    if (operation && description) return { operation, description };
    return wrongUse(`Line ${number} of ${source} is not "operation: contract". Mend or delete it: ${quote(line)}`);
  });
  return [...new Map(pins.map((pin) => [keyOf(pin), pin])).values()];
}

/** Windows PowerShell saves text as UTF-16. */
const encodingOf = (bytes: Buffer): BufferEncoding => (bytes[0] === 0xff && bytes[1] === 0xfe ? "utf16le" : "utf8");

/** The file of `--pins` or `--save-pins`. It is only ever appended to, so no run can shorten the list. */
export class PinFile {
  readonly #path: string;
  readonly #source: string;

  constructor(flag: "pins" | "save-pins", path: string) {
    this.#path = path;
    this.#source = `--${flag} ${quote(path, 200)}`;
  }

  /** A file that is missing or pins nothing is refused, since it would let every run pass. */
  async read(): Promise<Pin[]> {
    const advice = "Fill it with --save-pins, against a server that has all that it should.";
    const bytes = (await this.#bytes()) ?? wrongUse(`${this.#source} does not exist. ${advice}`);
    const pins = this.#pinsIn(bytes) ?? [];
    return pins.length > 0 ? pins : wrongUse(`${this.#source} pins no contract. ${advice}`);
  }

  /** Finds a bad path or someone else's file before a run has changed the server. */
  async checkWritable(): Promise<void> {
    const bytes = await this.#bytes();
    if (bytes) this.#pinsIn(bytes);
    await this.#writing(async () => {
      await mkdir(dirname(this.#path), { recursive: true });
      await access(bytes ? this.#path : dirname(this.#path), constants.W_OK);
    });
  }

  /** Appends those that it lacks, in the file's own encoding and line endings. Gives all that it held before. */
  async add(pins: Pin[]): Promise<Pin[]> {
    const bytes = (await this.#bytes()) ?? Buffer.alloc(0);
    const [before, text] = [this.#pinsIn(bytes), bytes.toString(encodingOf(bytes))];
    const known = new Set(before?.map(keyOf));
    const added = pins.filter((pin) => !known.has(keyOf(pin))).map(lineOf);
    const lines = [...(before ? [] : OPENING), ...added.sort()];
    if (lines.length === 0) return before ?? [];
    if (before && !/[\r\n]$/.test(text)) lines.unshift("");
    const ending = text.includes("\r\n") ? "\r\n" : "\n";
    await this.#writing(() => appendFile(this.#path, lines.join(ending) + ending, encodingOf(bytes)));
    return before ?? [];
  }

  /** Gives `undefined` for a blank file. */
  #pinsIn(bytes: Buffer): Pin[] | undefined {
    const text = bytes.toString(encodingOf(bytes));
    return tidy(text) === "" ? undefined : parsePins(text, this.#source);
  }

  async #bytes(): Promise<Buffer | undefined> {
    const unreadable = (error: unknown): undefined => {
      if (systemCode(error) === "ENOENT") return undefined;
      return wrongUse(`Cannot read ${this.#source} (${systemCode(error)}). Name a file that this user can read.`);
    };
    const stats = await stat(this.#path).catch(unreadable);
    if (!stats) return undefined;
    if (!stats.isFile()) wrongUse(`${this.#source} is not a plain file. Name one, such as ci/contracts.pins.`);
    if (stats.size > MAX_BYTES) wrongUse(`${this.#source} is over 1 MiB. Name a file that --save-pins made.`);
    return readFile(this.#path).catch(unreadable);
  }

  async #writing(work: () => Promise<void>): Promise<void> {
    await work().catch((error: unknown) =>
      wrongUse(`Cannot write ${this.#source} (${systemCode(error)}). Name a file in a writable folder.`),
    );
  }
}
