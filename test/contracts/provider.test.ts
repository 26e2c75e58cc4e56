import { execFile } from "node:child_process";
import { promisify } from "node:util";
import { describe, expect, test } from "vitest";
import { readPact } from "../../src/cli/verify/pact.ts";
import { reverseHistory, rewrite, startWithStates, verify } from "./run-verify.ts";

/** Gives the names of the interactions that fail. */
async function verifyWithPact({ fake, statesUrl }, generation) {
  const args = ["test/contracts/pact-verifier.ts", generation, fake.apiUrl, statesUrl];
  const { stdout } = await promisify(execFile)(process.execPath, args, { maxBuffer: 2 ** 26 });
  return JSON.parse(stdout.trim().split("\n").at(-1));
}



describe("Pact's own verifier", { timeout: 180_000 }, () => {
  test.each(["current", "older", "later"])("holds the %s generation's contracts against the fake", async (generation) => {
    const { fake, statesUrl } = await startWithStates(generation);
    expect(await verifyWithPact({ fake, statesUrl }, generation)).toEqual([]);
expect(fake.requests.length).toBeGreaterThanOrEqual(readPact(generation).length);
  });

  test("fails on history in the wrong order, and on a group where there is none, but takes any empty list and any error status", async () => {
    const { fake, statesUrl } = await startWithStates();
    reverseHistory(fake);
    rewrite(fake, "listGroups", (body) => (body === "null" ? '[{"group_no":"g1","name":"A"}]' : body));
    rewrite(fake, "listSpaceMembers", (body) => (body === "null" ? "[]" : body));
    fake.fault("getGroup", { kind: "refuse", code: "not_group_member", status: 403 }, { when: ({ params }) => /^0+$/.test(params.group_no) });
    const failed = await verifyWithPact({ fake, statesUrl }, "current");
expect(failed).toContain("a start of 0 gives the newest messages, oldest first");
    expect(failed).toContain("no groups is null or an empty list");
    expect(failed).not.toContain("nobody of that name is null or an empty list");
    expect(failed).not.toContain("an unknown group's record is refused as not a member");
  });
});

test("with every state set up, `verify` holds every contract against the fake of a later server", { timeout: 180_000 }, async () => {
  const { fake, statesUrl } = await startWithStates("later");
  const { code, failed, skipped, passed } = await verify(fake, "--write", "--states-url", statesUrl);
  expect({ failed, skipped, code }).toEqual({ failed: [], skipped: [], code: 0 });
  expect(passed).toHaveLength(readPact("current").length + readPact("later").length);
});
