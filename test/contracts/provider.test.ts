import { execFile } from "node:child_process";
import { mkdirSync, readFileSync, symlinkSync, writeFileSync } from "node:fs";
import { dirname, join, resolve } from "node:path";
import { promisify, stripVTControlCharacters } from "node:util";
import { describe, expect, test } from "vitest";
import { readPact } from "../../src/cli/verify/pact.ts";
import { newFile, reverseHistory, rewrite, startMock, startWithStates, verify } from "./run-verify.ts";

const descriptionsIn = (...providers) => providers.flatMap(readPact).map(({ description }) => description);
const node = (args, cwd) => promisify(execFile)(process.execPath, args, { cwd, maxBuffer: 2 ** 26 });

/** A folder in which this checkout and Pact seem to be installed. */
function installBeside(file) {
  const modules = join(dirname(file), "node_modules");
  mkdirSync(join(modules, ".bin"), { recursive: true });
  symlinkSync(resolve("."), join(modules, "dmwork-bot"));
  symlinkSync(resolve("node_modules/@pact-foundation"), join(modules, "@pact-foundation"));
  const command = `#!/bin/sh\nexec "${process.execPath}" "${resolve("src/cli/main.ts")}" "$@"\n`;
  writeFileSync(join(modules, ".bin/dmwork-bot"), command, { mode: 0o755 });
}

describe("Pact's own verifier", { timeout: 180_000 }, () => {
  test("passes every contract against the mock, with the script of contracts/README.md", async () => {
    const script = newFile("verify-mock.mjs");
    writeFileSync(script, /```js\n(.+?)```/s.exec(readFileSync("contracts/README.md", "utf8"))[1]);
    installBeside(script);
    const output = stripVTControlCharacters((await node([script], dirname(script))).stdout);
    expect(descriptionsIn("current", "older", "later").filter((name) => !output.includes(`  ${name} (`))).toEqual([]);
    expect(output).not.toContain("FAILED");
  });

  test("fails on history in the wrong order, and on a group where there is none, but takes any empty list and any error status", async () => {
    const { fake, statesUrl } = await startWithStates();
    reverseHistory(fake);
    rewrite(fake, "listGroups", (body) => (body === "null" ? '[{"group_no":"g1","name":"A"}]' : body));
    rewrite(fake, "listSpaceMembers", (body) => (body === "null" ? "[]" : body));
    fake.fault("getGroup", { kind: "refuse", code: "not_group_member", status: 403 }, { when: ({ params }) => /^0+$/.test(params.group_no) });
    const { stdout } = await node(["test/contracts/pact-verifier.ts", "current", fake.apiUrl, statesUrl]);
    const failed = JSON.parse(stdout.trim().split("\n").at(-1));
    expect(failed).toContain("a start of 0 gives the newest messages, oldest first");
    expect(failed).toContain("no groups is null or an empty list");
    expect(failed).not.toContain("nobody of that name is null or an empty list");
    expect(failed).not.toContain("an unknown group's record is refused as not a member");
  });
});

describe("`verify --states-url` against the mock", { timeout: 180_000 }, () => {
  const namesOf = (results) => results.map(({ description }) => description);

  test("checks every contract of a later server, and does so again", async () => {
    const mock = await startMock("--generation", "later");
    for (const botToken of [mock.botToken, "bf_example"]) {
      const { code, failed, skipped, passed } = await verify({ ...mock, botToken }, "--write", "--states-url", mock.statesUrl);
      expect({ failed, skipped, code }).toEqual({ failed: [], skipped: [], code: 0 });
      expect(passed).toHaveLength(descriptionsIn("current", "later").length);
    }
  });

  test("skips only what later servers add on a current one, whatever is enabled", async () => {
    const mock = await startMock("--enable", "search", "--enable", "cards");
    const { code, failed, passed } = await verify(mock, "--write", "--states-url", mock.statesUrl);
    expect({ failed, code }).toEqual({ failed: [], code: 0 });
    expect(namesOf(passed)).toEqual(expect.arrayContaining(descriptionsIn("current")));
  });

  test("skips only what an older one lacks", async () => {
    const mock = await startMock("--generation", "older");
    const { code, failed, skipped, passed } = await verify(mock, "--write", "--states-url", mock.statesUrl);
    expect({ failed, code }).toEqual({ failed: [], code: 0 });
    expect(skipped.filter(({ reason }) => !/older server generation|only later servers/.test(reason))).toEqual([]);
    expect(namesOf(passed)).toEqual(expect.arrayContaining(descriptionsIn("older")));
  });
});
