import { once } from "node:events";
import { existsSync, readFileSync, writeFileSync } from "node:fs";
import fc from "fast-check";
import { describe, expect, test, vi } from "vitest";
import { WrongUse } from "../../src/cli/verify/options.ts";
import { interactionsFor } from "../../src/cli/verify/pact.ts";
import { keyOf, parsePins, PinFile } from "../../src/cli/verify/pin-file.ts";
import { newFile, rewrite, startFake, startVerify, verify } from "../contracts/run-verify.ts";

vi.setConfig({ testTimeout: 180_000 });

const SAMPLE = "test/samples/contracts-v1.pins";
const HEADER = "dmwork-bot pins, version 1\n";
const UNKNOWN_GROUP = "getGroup: an unknown group's record is refused as not a member";
const features = { search: "on", cards: true, speech: true };

const namesOf = (results) => results.map(({ operation, description }) => `${operation}: ${description}`).sort();
const pinnedIn = async (file) => namesOf(await new PinFile("pins", file).read());

function fileWith(content) {
  const file = newFile("contracts.pins");
  writeFileSync(file, content);
  return file;
}

/** Pins what a run checks. */
async function pin(fake, ...args) {
  const file = newFile("ci/contracts.pins");
  const { code, passed } = await verify(fake, "--save-pins", file, ...args);
  expect(code).toBe(0);
  expect(await pinnedIn(file)).toEqual(namesOf(passed));
  return { file, passed };
}

describe("--pins", () => {
  test("a server that has lost search, cards and speech fails, and each lost contract is named", async () => {
    const { file, passed: before } = await pin(await startFake({ features, rateLimits: false }), "--write");
    const [plain, second, third] = await Promise.all([startFake(), startFake(), startFake()]);
    const junit = newFile("report.xml");
    const [unpinned, pinned, table] = await Promise.all([
      verify(second, "--write"),
      verify(plain, "--write", "--pins", file, "--junit", junit),
      startVerify(["--url", third.apiUrl, "--write", "--pins", file], third.botToken).ended,
    ]);
    expect([unpinned.code, pinned.code, table.code]).toEqual([0, 1, 1]);
    const lost = namesOf(before).filter((name) => !namesOf(unpinned.passed).includes(name));
    expect(namesOf(pinned.failed)).toEqual(lost);
    expect(new Set(pinned.failed.map(({ lost, reason }) => lost && reason))).toEqual(
      new Set(
        ["search is off on this server", "this server has cards off", "the server has no speech service"].map(
          (reason) => `pinned, but skipped: ${reason}`,
        ),
      ),
    );
    expect(pinned.report).toMatchObject({ exitCode: 1, summary: { failed: lost.length } });
    expect(pinned.report.notes).toContainEqual(expect.stringMatching(/^Checked but not pinned: \d+/));
    const xml = readFileSync(junit, "utf8");
    for (const { description, reason } of pinned.failed) {
      expect(xml).toContain(`name="${description}"><failure message="${reason}">`);
      expect(table.stdout).toContain(`${description} (${reason})`);
    }
    expect(table.stdout).toContain(`${lost.length} failed (${lost.length} pinned but not checked)`);
  });

  test.each([
    ["a later route is gone", "later", "current", "getUsers", "only later servers have it"],
    ["the server has gone back a generation", "current", "older", "getCardProfile", "older server generation lacks"],
    ["the server has left the older generation", "older", "current", "getUser", "it is for the older generation"],
  ])("it fails when %s", async (_loss, from, to, operation, reason) => {
    const only = ["--only", "getGroup", "--only", operation];
    const { file } = await pin(await startFake({ generation: from }), ...only);
    const { code, failed } = await verify(await startFake({ generation: to }), "--pins", file, ...only);
    expect(code).toBe(1);
    expect(failed).toContainEqual(
      expect.objectContaining({ operation, lost: true, reason: expect.stringContaining(reason) }),
    );
  });

  test("a flag that is dropped or added cannot hide a pinned contract", async () => {
    const fake = await startFake();
    const { file } = await pin(fake, "--write", "--only", "heartbeat", "--only", "getMentionPreference");
    expect(await verify(fake, "--pins", file, "--only", "heartbeat", "--only", "getGroup")).toMatchObject({
      code: 1,
      failed: [
        { operation: "heartbeat", reason: "pinned, but skipped: it writes: add --write" },
        { operation: "getMentionPreference", reason: "pinned, but --only left it out" },
      ],
    });
  });

  test("a contract that this version lacks fails until its line is deleted", async () => {
    const file = fileWith(`${HEADER}${UNKNOWN_GROUP}\ngetGroup: an old name\nlostRoute: anything\n`);
    const { code, failed } = await verify(await startFake(), "--pins", file, "--only", "getGroup");
    expect(code).toBe(1);
    expect(namesOf(failed)).toEqual(["getGroup: an old name", "lostRoute: anything"]);
    expect(failed[0].reason).toMatch(/no such contract.*delete its line/);
  });

  test("a pinned contract that holds passes, and one that differs is an ordinary failure", async () => {
    const fake = await startFake();
    const { file } = await pin(fake, "--only", "getGroup");
    expect(await verify(fake, "--pins", file, "--only", "getGroup")).toMatchObject({ code: 0, report: { notes: [] } });
    rewrite(fake, "getGroup", (body) => body.replace('"creator"', '"owner"'));
    const { failed } = await verify(fake, "--pins", file, "--only", "getGroup");
    expect(failed.map(({ lost, reason }) => [lost, reason])).toEqual([[undefined, "the answer differs"]]);
  });

  test("the sample of version 1 is read", async () => {
    const { code, failed } = await verify(await startFake(), "--pins", SAMPLE);
    expect({ code, lost: namesOf(failed) }).toEqual({ code: 1, lost: ["searchMessages: no hits is an empty list"] });
  });
});

describe("--save-pins", () => {
  test("it adds what newly runs, and keeps what did not run and what people wrote", async () => {
    const sample = readFileSync(SAMPLE, "utf8");
    const [fake, file] = [await startFake(), fileWith(sample)];
    const args = ["--save-pins", file, "--only", "getGroup"];
    const { code, passed, report } = await verify(fake, ...args);
    expect(code).toBe(0);
    const saved = `${sample}${namesOf(passed).find((name) => name !== UNKNOWN_GROUP)}\n`;
    expect(readFileSync(file, "utf8")).toBe(saved);
    expect(report.notes).toEqual([
      "--save-pins added 1, and the file now pins 4.",
      "Still pinned, though not checked in this run: 2.",
    ]);
    expect((await verify(fake, ...args)).code).toBe(0);
    expect(readFileSync(file, "utf8")).toBe(saved);
  });

  test("a run that fails saves nothing, and says so", async () => {
    const [fake, file] = [await startFake(), newFile("contracts.pins")];
    rewrite(fake, "getGroup", (body) => body.replace('"creator"', '"owner"'));
    const { code, report } = await verify(fake, "--save-pins", file, "--only", "getGroup");
    expect({ code, isSaved: existsSync(file) }).toEqual({ code: 1, isSaved: false });
    expect(report.notes).toEqual([expect.stringContaining("saved nothing")]);
  });

  test("an interrupted run exits with 2, blames no pin and leaves the file alone", async () => {
    const fake = await startFake({ features });
    const file = fileWith(readFileSync(SAMPLE));
    const hold = fake.hold("getGroupMd");
    const { child, ended } = startVerify(["--url", fake.apiUrl, "--pins", file, "--save-pins", file], fake.botToken);
    await hold.arrived;
    child.kill("SIGTERM");
    await once(child.stderr, "data");
    hold.release();
    expect(await ended).toMatchObject({ code: 2, stdout: expect.stringContaining(" 0 failed") });
    expect(readFileSync(file)).toEqual(readFileSync(SAMPLE));
  });
});

describe("the file", () => {
  const text = `${HEADER}${UNKNOWN_GROUP}\n`;
  const windows = `\ufeff${text.replaceAll("\n", "\r\n")}`;

  test.each([
    ["with a BOM and CRLF", windows, "utf8", "\r\n"],
    ["as UTF-16", windows, "utf16le", "\r\n"],
    ["with no last line ending", text.trim(), "utf8", "\n"],
    [
      "in capitals, with padding and a full-width colon",
      `# ours\n ${text.toUpperCase().replace(": ", " ：  ")}`,
      "utf8",
      "\n",
    ],
  ])("saved %s is read, and added to in its own manner", async (_manner, content, encoding, ending) => {
    const path = fileWith(Buffer.from(content, encoding));
    const file = new PinFile("pins", path);
    const [first] = parsePins(text, "text");
    expect((await file.read()).map(keyOf)).toEqual([keyOf(first)]);
    await file.add([first, { operation: "heartbeat", description: "a heartbeat is taken" }]);
    expect(readFileSync(path, encoding)).toBe(`${content.trimEnd()}${ending}heartbeat: a heartbeat is taken${ending}`);
  });

  test("every contract's name survives it, and stays apart from the others", async () => {
    const all = interactionsFor("older").map(({ comments: { operation }, description }) => ({
      operation,
      description,
    }));
    const file = fileWith("");
    await new PinFile("save-pins", file).add(all);
    expect(await pinnedIn(file)).toEqual(namesOf(all));
  });

  test("any text gives pins or a clear refusal", () => {
    const line = fc.oneof(fc.string({ unit: "binary" }), fc.constantFrom(HEADER, UNKNOWN_GROUP, "#", "a:", "\r"));
    fc.assert(
      fc.property(fc.constantFrom("", HEADER), fc.array(line), (start, lines) => {
        try {
          for (const { description } of parsePins(start + lines.join("\n"), "x"))
            expect(description).toMatch(/^\P{C}+$/u);
        } catch (error) {
          expect(error).toBeInstanceOf(WrongUse);
        }
      }),
      { seed: 1 },
    );
  });

  test.each([
    ["is missing", () => ["--pins", newFile("none.pins")], "does not exist. Fill it with --save-pins"],
    ["is empty", () => ["--pins", fileWith("\ufeff\r\n")], "pins no contract"],
    ["has only its first line", () => ["--pins", fileWith(HEADER)], "pins no contract"],
    ["is another file", () => ["--pins", "package.json"], "is not a file of pins"],
    ["is another file, to be saved to", () => ["--save-pins", fileWith("my notes")], "is not a file of pins"],
    ["is newer", () => ["--save-pins", fileWith("dmwork-bot pins, version 2\n{}")], "Upgrade dmwork-bot"],
    ["has a merge conflict", () => ["--pins", fileWith(`${text}<<<<<<< HEAD\n`)], "Line 3 of --pins"],
    ["is too large", () => ["--pins", fileWith(text.repeat(20_000))], "is over 1 MiB"],
    ["is a folder", () => ["--pins", "test"], "is not a plain file"],
    ["lies under a file", () => ["--save-pins", "package.json/contracts.pins"], "ENOTDIR"],
    ["has no name", () => ["--pins", ""], "takes the name of one file"],
    ["is one of two", () => ["--pins", SAMPLE, "--pins", SAMPLE], "takes the name of one file"],
    ["is also the report", (file = fileWith(text)) => ["--pins", file, "--junit", file], "would overwrite"],
  ])("one that %s is wrong use, found before anything is sent", async (_fault, argsOf, message) => {
    const fake = await startFake();
    expect(await verify(fake, ...argsOf())).toMatchObject({ code: 2, stderr: expect.stringContaining(message) });
    expect(fake.requests).toEqual([]);
  });
});
