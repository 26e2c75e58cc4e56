import { once } from "node:events";
import { readFileSync, rmSync, statSync } from "node:fs";
import { dirname } from "node:path";
import { describe, expect, onTestFinished, test, vi } from "vitest";
import { readPact } from "../../src/cli/verify/pact.ts";
import { DmworkClient } from "../../src/index.ts";
import {
  newFile,
  reverseHistory,
  rewrite,
  serveStates,
  startFake,
  startVerify,
  startWithStates,
  verify,
} from "../contracts/run-verify.ts";

vi.setConfig({ testTimeout: 120_000 });

const features = { search: "on", cards: true, speech: true, cos: true };
const clientOf = (fake) => new DmworkClient({ apiUrl: fake.apiUrl, botToken: fake.botToken });
const operationsOf = (list) => new Set(list.map(({ operation }) => operation));
const declined = () => new Response(null, { status: 404 });

/** All that the bot can see of what the sample data began with. */
async function snapshot(fake) {
  const client = clientOf(fake);
  const ofGroup = (id) => [
    client.groups.get(id),
    client.groups.members(id),
    client.groups.readMd(id),
    client.threads.list(id),
    client.webhooks.list(`group:${id}`),
  ];
  const targets = ["group:g1", "group:g2", "group:g1____t7", "user:olga", "user:ann", "user:bob"];
  return Promise.all([
    ...["g1", "g2"].flatMap(ofGroup),
    ...targets.map((target) => client.historyPage(target)),
    client.voice.readContext().then(({ context }) => context),
  ]);
}

describe("by default", () => {
  test("it passes, changes nothing and never registers", async () => {
    const fake = await startFake({ features });
    const client = clientOf(fake);
    fake.post("ann", "user:ann", "still to be answered");
    await client.voice.writeContext("Pip, Acme");
    const look = async () => [await snapshot(fake), await client.groups.list(), await client.events.list()];
    const before = await look();
    fake.clearRecords();

    const { code, failed, passed, skipped } = await verify(fake);

    expect({ code, failed }).toEqual({ code: 0, failed: [] });
    const later = readPact("later").map(({ description }) => description);
    const reasons = skipped.filter(({ description }) => later.includes(description)).map(({ reason }) => reason);
    expect(reasons).toEqual(later.map(() => expect.stringMatching(/later servers|--write|--states-url/)));
    expect([...operationsOf(passed)]).toEqual(
      expect.arrayContaining(["syncMessages", "listGroupMembers", "getThread", "getUser", "searchAround"]),
    );
    const others = fake.requests.filter(
      ({ method, path }) => method !== "GET" && !/\/(sync|events|batch|_search\w*)$/.test(path),
    );
    expect(others).toEqual([]);
    expect(fake.sent).toEqual([]);
    expect(await look()).toEqual(before);
  });

  test("it passes on a later server, whose additions it finds by itself", async () => {
    const fake = await startFake({ generation: "later" });
    fake.recall(fake.post("ann", "group:g1", "oops"));
    rewrite(fake, "listGroups", (body) => (body === "null" ? "[]" : body));
    for (const operation of ["listEvents", "syncMessages"])
      rewrite(fake, operation, (body) => body.replace(":[]", ":null"));
    fake.fault(
      "getGroup",
      { kind: "refuse", code: "not_group_member", status: 403 },
      { when: ({ params }) => /^0+$/.test(params.group_no) },
    );
    const { code, failed, passed } = await verify(fake, "--peer", "ann");
    expect({ code, failed }).toEqual({ code: 0, failed: [] });
    const later = readPact("later").map(({ description }) => description);
    expect(passed.filter(({ description }) => later.includes(description))).toHaveLength(9);
  });

  test("--group and --peer choose what is read", async () => {
    const fake = await startFake();
    const { code } = await verify(fake, "--group", "group:Ｇ2", "--peer", " bob ");
    expect(code).toBe(0);
    expect(JSON.stringify(fake.requests.map(({ path, body, query }) => [path, body, query]))).not.toMatch(
      /g1|olga|"ann"/,
    );
    expect(fake.requestsTo("getUser").map(({ query }) => query.uid)).toContain("bob");
  });

  test("a disbanded group is passed over", async () => {
    const fake = await startFake({ generation: "older" });
    fake.disband("g1");
    expect((await verify(fake, "--only", "listGroupMembers")).code).toBe(0);
    expect(fake.requestsTo("listGroupMembers").map(({ params }) => params.group_no)).not.toContain("g1");
  });

  test("an app's token skips what apps cannot do", async () => {
    const fake = await startFake({ features });
    const botToken = fake.addBot("helper", { owner: "olga", token: "app_helper_token" });
    const { code, failed, skipped } = await verify({ apiUrl: fake.apiUrl, botToken });
    expect({ code, failed }).toEqual({ code: 0, failed: [] });
    expect(skipped.map(({ reason }) => reason)).toContain("an app's token cannot do this");
  });

  test("an event that the running bot takes meanwhile is a skip", async () => {
    const fake = await startFake();
    fake.post("ann", "user:ann", "hello");
    const [{ event_id }] = await clientOf(fake).events.list();
    const hold = fake.hold("listEvents", { when: ({ body }) => body.limit === 1 });
    const run = verify(fake, "--only", "listEvents");
    await hold.arrived;
    await clientOf(fake).events.ack(event_id);
    hold.release();
    const { code, skipped } = await run;
    expect(code).toBe(0);
    expect(skipped.map(({ reason }) => reason)).toContain("the running bot acknowledged the event meanwhile");
  });
});

describe("--write", () => {
  test("with cards off, it skips the contracts that need them and says why", async () => {
    const only = ["sendMessage", "editMessage", "listEvents"].flatMap((operation) => ["--only", operation]);
    const { code, failed, skipped, passed } = await verify(await startFake(), "--write", ...only);
    const ofCards = (results) => results.filter(({ description }) => /card|frame|press/.test(description));
    expect({ code, failed }).toEqual({ code: 0, failed: [] });
    expect(ofCards(skipped).map(({ reason }) => reason)).toEqual(Array(9).fill("this server has cards off"));
    expect(ofCards(passed)).toMatchObject([{ description: "a card is refused while cards are off" }]);
  });

  test("it works in one new group, leaves the rest as it was, and meets no 429", async () => {
    const fake = await startFake({ features });
    const client = clientOf(fake);
    await client.voice.writeContext("Pip, Acme");
    const before = await snapshot(fake);

    const { code, failed, skipped, passed, report } = await verify(fake, "--write");

    expect({ code, failed }).toEqual({ code: 0, failed: [] });
    expect([...operationsOf(passed)]).toEqual(
      expect.arrayContaining([
        "sendMessage",
        "removeGroupMembers",
        "updateVoiceContext",
        "clearCardRevisions",
        "searchMedia",
      ]),
    );
    expect(skipped.find(({ operation }) => operation === "register").reason).toMatch(/kicks.*--disposable-bot/);
    expect([...fake.requestsTo("register"), ...fake.requestsTo("setCommands")]).toEqual([]);
    expect(fake.requests.filter(({ status }) => status === 429)).toEqual([]);
    fake.setRateLimits(false);
    const made = (await client.groups.list()).filter(({ name }) => name === "dmwork-bot verify");
    expect(made).toHaveLength(1);
    const [{ group_no }] = made;
    expect(report.notes.join()).toContain(group_no);
    expect(fake.sent.filter(({ channel_id }) => !channel_id.startsWith(group_no))).toEqual([]);
    for (const place of [{ channel_id: group_no }, ...(await client.threads.list(group_no))]) {
      expect(await client.webhooks.list(`group:${place.channel_id}`)).toEqual([]);
    }
    expect(await snapshot(fake)).toEqual(before);
  });

  test("a bot with no group and no history gets them made", async () => {
    const fake = await startFake();
    const botToken = fake.addBot("fresh", { owner: "olga" });
    const only = ["syncMessages", "getGroup", "getThread", "addGroupMembers"].flatMap((name) => ["--only", name]);
    const { code, skipped } = await verify({ apiUrl: fake.apiUrl, botToken }, "--write", "--member", "zed", ...only);
    expect(code).toBe(0);
    expect(skipped.filter(({ reason }) => !reason.includes("--states-url"))).toEqual([]);
  });

  test("--disposable-bot also registers, replaces the commands and sends a DM", async () => {
    const fake = await startFake();
    const only = ["register", "setCommands", "sendMessage"].flatMap((name) => ["--only", name]);
    const { code, passed, stdout } = await verify(fake, "--write", "--disposable-bot", ...only);
    expect(code).toBe(0);
    expect(operationsOf(passed)).toEqual(new Set(["register", "setCommands", "sendMessage"]));
    expect(fake.sent.map(({ target }) => target)).toContain("user:olga");
    expect(stdout).not.toContain(fake.botToken);
  });

  test("an interrupted run puts the voice context back, and does not exit 0", async () => {
    const fake = await startFake({ features });
    await clientOf(fake).voice.writeContext("Pip, Acme");
    const hold = fake.hold("updateVoiceContext", { after: true });
    const args = ["--url", fake.apiUrl, "--write", "--only", "updateVoiceContext", "--only", "deleteVoiceContext"];
    const { child, ended } = startVerify(args, fake.botToken);
    await hold.arrived;
    child.kill("SIGINT");
    await once(child.stderr, "data");
    hold.release();
    expect(await ended).toMatchObject({ code: 2, stderr: expect.stringContaining("interrupted") });
    expect((await clientOf(fake).voice.readContext()).context).toBe("Pip, Acme");
  });

  test("a voice context that cannot be put back is saved to a private file", async () => {
    const fake = await startFake({ features });
    await clientOf(fake).voice.writeContext("Pip, Acme");
    fake.fault("updateVoiceContext", { kind: "refuse", code: "store_failed", status: 500 });
    const { code, stderr } = await verify(fake, "--write", "--only", "deleteVoiceContext");
    const [file] = /\S+voice-context\.txt/.exec(stderr);
    onTestFinished(() => rmSync(dirname(file), { recursive: true }));
    expect(code).toBe(2);
    expect(readFileSync(file, "utf8")).toBe("Pip, Acme");
    expect(statSync(file).mode & 0o077).toBe(0);
  });

  test("on the older generation, the routes that it lacks are skips", async () => {
    const fake = await startFake({ generation: "older" });
    const { code, failed, skipped, passed, report } = await verify(fake, "--write");
    expect({ code, failed, generation: report.generation }).toEqual({ code: 0, failed: [], generation: "older" });
    expect(skipped.find(({ operation }) => operation === "searchMessages").reason).toBe(
      "the older server generation lacks this route",
    );
    expect(passed.map(({ description }) => description)).toContain("a stranger's DM is refused in fixed words");
  });
});

describe("an optional part that the operator has not set up", () => {
  /** As the real server words it. */
  function refusal(status, code, message) {
    const error = { code: `err.server.${code}`, details: {}, http_status: status, message };
    return { kind: "status", status, body: JSON.stringify({ error, msg: message, status }) };
  }
  const resolveFailed = refusal(500, "usersecret.resolve_failed", "服务器内部错误。");
  const ofSecrets = ["--write", "--only", "heartbeat", "--only", "resolveSecret"];

  test("with no key for secrets, resolveSecret is skipped with that reason", async () => {
    const { fake, statesUrl } = await startWithStates();
    fake.fault("resolveSecret", resolveFailed);
    const noKey = { operation: "resolveSecret", reason: expect.stringContaining("no key for secrets") };
    const alone = await verify(fake, ...ofSecrets);
    expect(alone).toMatchObject({ code: 0, failed: [] });
    expect(alone.skipped).toContainEqual(expect.objectContaining(noKey));
    const withStates = await verify(fake, ...ofSecrets, "--states-url", statesUrl);
    expect(withStates).toMatchObject({ code: 0, failed: [], skipped: [noKey, noKey, noKey] });
  });

  test.each([
    ["has its key, but whose look-up breaks", resolveFailed, { when: ({ body }) => body.query !== "" }],
    ["fails in other words", { kind: "refuse", code: "query_failed", status: 500 }, {}],
  ])("a server that %s still fails resolveSecret", async (_kind, fault, options) => {
    const fake = await startFake();
    fake.fault("resolveSecret", fault, options);
    expect(await verify(fake, ...ofSecrets)).toMatchObject({ code: 1, failed: [{ operation: "resolveSecret" }] });
  });

  test("with webhooks off, their contracts are skipped with that reason", async () => {
    const fake = await startFake();
    const off = refusal(403, "incomingwebhook.mgmt_disabled", "群入站 Webhook 功能当前已关闭。");
    fake.fault("*", off, { when: ({ method, path }) => method !== "GET" && path.includes("incoming-webhooks") });
    const { code, failed, skipped } = await verify(fake, "--write");
    expect({ code, failed }).toEqual({ code: 0, failed: [] });
    expect(skipped.filter(({ reason }) => reason === "this server has incoming webhooks off")).toHaveLength(14);
  });

  test("storage that cannot presign is a skip, but one that takes no upload fails", async () => {
    const fake = await startFake();
    fake.fault(
      ["presignUpload", "uploadFile"],
      { kind: "refuse", code: "upload_failed" },
      { when: ({ query }) => !/exe/.test(query.filename) && !(query.fileSize > 17) },
    );
    const { failed, skipped } = await verify(fake, "--write", "--only", "presignUpload", "--only", "uploadFile");
    expect(skipped.map(({ reason }) => reason)).toContain("this server's storage cannot presign");
    expect(operationsOf(failed)).toEqual(new Set(["uploadFile"]));
  });
});

describe("a server that breaks a contract gives exit 1", () => {
  const differencesOf = (failed) => failed.flatMap(({ differences }) => differences);

  test("a renamed field", async () => {
    const fake = await startFake();
    rewrite(fake, "getGroup", (body) => body.replace('"creator"', '"owner"'));
    const { code, failed } = await verify(fake);
    expect(code).toBe(1);
    expect(failed).toMatchObject([
      { operation: "getGroup", differences: [{ path: "$.creator", expected: "a string", actual: "nothing" }] },
    ]);
  });

  test("a renamed field that the search for a group relies on", async () => {
    const fake = await startFake();
    rewrite(fake, "listGroups", (body) => body.replaceAll('"group_no"', '"id"'));
    const { code, failed } = await verify(fake, "--only", "listGroups");
    expect(code).toBe(1);
    expect(failed[0].reason).toMatch(/could not set up .*group_no/);
  });

  test("history in the wrong order, with none of its text shown", async () => {
    const fake = await startFake();
    reverseHistory(fake);
    const { code, failed, stdout } = await verify(fake);
    expect(code).toBe(1);
    expect(operationsOf(failed)).toEqual(new Set(["syncMessages"]));
    expect(differencesOf(failed)).toContainEqual({ path: "$.messages[0].message_seq", expected: "3", actual: "4" });
    expect(stdout).not.toMatch(/Kafka|eyJ/);
  });

  test.each([
    [
      "rounded ids",
      "syncMessages",
      (body) => body.replace(/(?<="message_id":)\d+/g, (id) => `${id.slice(0, -3)}999`),
      "$.messages[0].message_idstr",
    ],
    ["an object in place of an empty list", "listGroups", (body) => (body === "null" ? "{}" : body), "$"],
    [
      "another refusal code",
      "listGroupMembers",
      (body) => body.replace("not_group_member", "forbidden"),
      "$.error.code",
    ],
    [
      "a wrong type in a field that only the spec names",
      "getUser",
      (body) => body.replace(/"avatar":"[^"]*"/, '"avatar":7'),
      "$.avatar",
    ],
  ])("%s", async (_fault, operation, change, path) => {
    const fake = await startFake();
    rewrite(fake, operation, change);
    const { code, failed } = await verify(fake, "--only", operation);
    expect(code).toBe(1);
    expect(differencesOf(failed).map((difference) => difference.path)).toContain(path);
  });

  test("a removed member who stays in the list", async () => {
    const fake = await startFake();
    fake.fault("removeGroupMembers", { kind: "status", status: 200, body: '{"ok":true,"removed":1}' });
    const { code, failed } = await verify(fake, "--write", "--only", "listGroupMembers");
    expect(code).toBe(1);
    expect(failed).toMatchObject([{ description: "a removed member is gone from the next list" }]);
  });

  test("a route that a current server has lost", async () => {
    const fake = await startFake();
    fake.fault("getCardProfile", { kind: "status", status: 404, body: "404 page not found" });
    const { code, report } = await verify(fake, "--only", "getCardProfile");
    expect({ code, generation: report.generation }).toEqual({ code: 1, generation: "current" });
  });

  test("a field that is added breaks nothing", async () => {
    const fake = await startFake();
    rewrite(fake, "getGroup", (body) => body.replace("{", '{"colour":"red",'));
    expect((await verify(fake, "--only", "getGroup")).code).toBe(0);
  });
});

describe("output", () => {
  test("the table and the JUnit file give each result with its reason and difference", async () => {
    const fake = await startFake();
    rewrite(fake, "getGroup", (body) => body.replace('"creator"', '"owner"'));
    const file = newFile("reports/verify.xml");
    const { stdout } = await startVerify(["--url", fake.apiUrl, "--only", "GETGROUP", "--junit", file], fake.botToken)
      .ended;
    expect(stdout).toMatch(/^passed +getGroup +an unknown group's record/m);
    expect(stdout).toMatch(/^skipped +getGroup +a disbanded group.*needs --states-url/m);
    expect(stdout).toMatch(/^FAILED +getGroup .*\n +\$\.creator: expected a string, got nothing$/m);
    expect(stdout).toContain("1 passed, 1 failed, 1 skipped");
    const xml = readFileSync(file, "utf8");
    expect(xml).toContain('tests="3" failures="1" errors="0" skipped="1"');
    expect(xml).toContain('<skipped message="a bot cannot set up &#34;a disbanded group&#34;');
    expect(xml).toContain("$.creator: expected a string, got nothing</failure>");
  });

  test("the token and people's words stay out of it, and the token goes nowhere else", async () => {
    const fake = await startFake();
    const states = await serveStates(declined);
    rewrite(fake, "getGroup", (body) =>
      body.replace('"g1"', `"${fake.botToken}"`).replace('"status":1', '"status":"a secret plan"'),
    );
    const file = newFile("verify.xml");
    const { code, stdout, stderr } = await verify(fake, "--junit", file, "--states-url", states.url);
    expect(code).toBe(1);
    expect(stdout).toContain("[token]");
    const seen = [stdout, stderr, readFileSync(file, "utf8"), JSON.stringify(states.requests)].join();
    expect(seen).not.toContain(fake.botToken);
    expect(seen).not.toContain("secret plan");
    expect(fake.requestsTo("downloadFile")).toHaveLength(1);
    expect(fake.requestsTo("getObject")).toEqual([]);
  });

  test("a rate limit is waited out", async () => {
    const fake = await startFake();
    fake.fault("getMentionPreference", { kind: "rateLimit", retryAfter: 1 }, { times: 1 });
    expect((await verify(fake, "--only", "getMentionPreference")).report.summary).toEqual({
      passed: 1,
      failed: 0,
      skipped: 0,
    });
  });
});

describe("--states-url", () => {
  test("it gets Pact's set-up and teardown, and what it declines is found as usual", async () => {
    const fake = await startFake();
    fake.disband("g2");
    const states = await serveStates(({ state }) => (state === "a disbanded group" ? { groupNo: "g2" } : declined()));
    const { report } = await verify(fake, "--only", "getGroup", "--states-url", states.url);
    expect(report.summary).toEqual({ passed: 3, failed: 0, skipped: 0 });
    expect(states.requests.map(({ body }) => body).filter(({ state }) => state === "a disbanded group")).toEqual([
      { state: "a disbanded group", params: {}, action: "setup" },
      { state: "a disbanded group", params: {}, action: "teardown" },
    ]);
  });

  test.each([
    ["fails", () => new Response("", { status: 500 }), "answered HTTP 500"],
    ["gives a web page", () => new Response("<html>"), "with a JSON object"],
    ["leaves a value out", () => ({ group: "g2" }), "with groupNo"],
  ])("one that %s is wrong use", async (_fault, answer, message) => {
    const [fake, states] = [await startFake(), await serveStates(answer)];
    const { code, stderr } = await verify(fake, "--only", "getGroup", "--states-url", states.url);
    expect({ code, stderr }).toEqual({ code: 2, stderr: expect.stringContaining(message) });
  });
});

describe("exit 2", () => {
  const outcomeOf = async (args, token) => {
    const run = await startVerify(args, token).ended;
    return { ...run, showsToken: token !== undefined && run.stderr.includes(token) };
  };
  const wrongUse = (message) => ({ code: 2, stdout: "", stderr: expect.stringContaining(message), showsToken: false });

  test.each([
    [["--url", "chat.example.com"], "--url must be an http(s) address"],
    [["--token", "bf_bot_a_token"], "Put the token in DMWORK_BOT_TOKEN"],
    [["bf_bot_a_token"], "Unexpected argument"],
    [["--wirte"], "Unknown option"],
    [["--disposable-bot"], "needs --write"],
    [["--only", "everything"], "--only must name an operation"],
    [["--states-url", "states"], "--states-url must be"],
    [["--junit", "package.json/report.xml"], "Cannot write --junit"],
    [["--group", "g9"], "is not one of the bot's groups"],
    [["--peer", "zed"], "is not the bot's owner or friend"],
    [["--write", "--member", "nobody"], "is not a user"],
  ])("for %j", async (args, message) => {
    const fake = await startFake();
    expect(await outcomeOf(["--url", fake.apiUrl, ...args], fake.botToken)).toEqual(wrongUse(message));
  });

  test("for no address, no token or a wrong one", async () => {
    const { apiUrl, botToken } = await startFake();
    expect(await outcomeOf([], botToken)).toEqual(wrongUse("--url https://"));
    expect(await outcomeOf(["--url", apiUrl], undefined)).toEqual(wrongUse("Set DMWORK_BOT_TOKEN"));
    expect(await outcomeOf(["--url", apiUrl], "bf_not_the_token")).toEqual(wrongUse("refused the token"));
  });

  test.each([
    [{ kind: "html" }, "an HTML page"],
    [{ kind: "status", status: 404, body: "404 page not found" }, "not as the Bot API"],
    [{ kind: "status", status: 302, headers: { location: "/login" } }, "a redirect"],
    [{ kind: "status", status: 301, headers: { location: "https://new.test/v1/bot/groups" } }, '--url to "https://new'],
    [{ kind: "html", status: 502 }, "HTTP 502. The proxy cannot reach the server"],
    [{ kind: "html", status: 403 }, "A firewall or proxy blocks"],
    [{ kind: "status", status: 401, headers: { "www-authenticate": "Basic" } }, "wants a login"],
    [{ kind: "status", status: 200, body: "<title>Sign in</title>" }, "wants a login"],
  ])("for an address that answers %j", async (fault, message) => {
    const fake = await startFake();
    fake.fault("*", fault);
    expect(await outcomeOf(["--url", fake.apiUrl], fake.botToken)).toEqual(wrongUse(message));
  });

  test("for a server that is down, or goes down", async () => {
    const fake = await startFake();
    const hold = fake.hold("getGroupMd");
    const run = verify(fake);
    await hold.arrived;
    await fake.close();
    expect(await run).toMatchObject({ code: 2, failed: [], stderr: expect.stringContaining("cannot connect") });
    expect(await outcomeOf(["--url", fake.apiUrl], fake.botToken)).toEqual(wrongUse("cannot connect"));
  });

  test("for a server that goes on limiting requests, with a JUnit file that says so", async () => {
    const [fake, file] = [await startFake(), newFile("verify.xml")];
    fake.fault("getGroupMd", { kind: "rateLimit", retryAfter: 3600 });
    expect(await verify(fake, "--junit", file)).toMatchObject({
      code: 2,
      failed: [],
      stderr: expect.stringContaining("limiting"),
    });
    expect(fake.requestsTo("getGroupMd")).toHaveLength(1);
    expect(readFileSync(file, "utf8")).toContain('errors="1"');
  });

  test("for a run in which everything is skipped", async () => {
    const { code, stderr } = await verify(await startFake(), "--only", "sendMessage");
    expect({ code, stderr }).toEqual({ code: 2, stderr: "Nothing could be checked.\n" });
  });
});
