import { text as textOf } from "node:stream/consumers";
import fc from "fast-check";
import { describe, expect, onTestFinished, test } from "vitest";
import { wordsOf } from "../../../src/client/transport/proxy-answers.ts";
import { whyNotUpgraded } from "../../../src/realtime/socket/upgrade.ts";
import { logLineOf } from "../../../src/runner/log.ts";
import { FakeDmwork } from "../../../src/testing/index.ts";
import { clientOf, failureOf, json, scripted, serve, TOKEN } from "../servers.ts";

const HTML = { "content-type": "text/html" };
const page = (title, body = "") =>
  `<!DOCTYPE html><html><head><title>${title}</title></head><body>${body}</body></html>`;
const LOGIN = page("Acme", '<input type="password">');
const FILE = { name: "a.txt", data: Buffer.from("hello") };

/** A status, the cause that every kind of request must name, and the answer if it is not a plain page. */
const ANSWERS = [
  [401, /wants a login, which/, page("401 Authorization Required"), { "www-authenticate": 'Basic realm="x"' }],
  [401, /wants a login, which/, "", { "www-authenticate": "Negotiate" }],
  [403, /wants a login, which/, LOGIN],
  [403, /firewall or proxy blocks/],
  [403, /pass a challenge/, page("Just a moment...")],
  [403, /pass a challenge/, "", { "cf-mitigated": "challenge" }],
  [400, /headers are over/, page("400 Request Header Or Cookie Too Large")],
  [408, /waiting for the request/],
  [411, /without its length/],
  [413, /size limit.*client_max_body_size/],
  [413, /size limit/, ""],
  [413, /size limit/, '{"message":"Request size limit exceeded"}', { "content-type": "application/json" }],
  [414, /length limit/],
  [421, /host name/],
  [426, /another protocol/],
  [431, /headers are over/],
  [451, /legal or policy/],
  [499, /closed the request/],
  [502, /cannot reach the server behind it/],
  [503, /down, restarting or overloaded/],
  [503, /pass a challenge/, page("Just a moment...")],
  [504, /gave up waiting for the server/],
  [511, /network wants a login/, LOGIN],
  [520, /Cloudflare got/],
  [522, /cannot reach the server behind it/],
  [524, /gave up waiting for the server/],
  [526, /server's certificate/],
].map(([status, cause, body = page(status), headers = {}]) => ({
  status,
  cause,
  body,
  headers: Object.assign({}, HTML, headers),
}));

const answering = (status, body, headers = HTML) =>
  scripted(() => new Response(body, { status, headers }), { retries: 0 });

/** A client whose server is sound, and whose storage answers with `handle`. */
async function withStorage(handle) {
  const storage = await serve(handle);
  const permit = { method: "PUT", key: "a", contentType: "text/plain", expiresIn: 1, expiredTime: 1, maxFileSize: 5 };
  const urls = { uploadUrl: `${storage.url}/a.txt?signature=s3cret`, downloadUrl: `${storage.url}/a.txt` };
  const client = clientOf(await serve((response) => json(response, { ...permit, ...urls })));
  return { files: client.files, url: storage.url };
}

describe.each(ANSWERS)("a proxy's $status, case %#,", ({ status, cause, body, headers }) => {
  test("is named for a call, whose class and outcome follow the status", async () => {
    const error = await failureOf(answering(status, body, headers).client.sendText("user:ann", "hi"));
    expect(error.message).toMatch(cause);
    expect(error.message).not.toMatch(/apiUrl|botToken/);
    expect(error).toMatchObject({
      code: status === 401 ? "auth_failed" : status >= 500 ? "server_error" : "bad_response",
      outcomeUnknown: status >= 499,
    });
  });

  test("is named for an upload and a download", async () => {
    const { files, url } = await withStorage((response) => response.writeHead(status, headers).end(body));
    for (const error of [await failureOf(files.upload(FILE)), await failureOf(files.download(`${url}/a?s3cret`))]) {
      expect(error).toMatchObject({ code: "storage_refused", status, message: expect.stringMatching(cause) });
      expect(error.message).not.toContain("s3cret");
    }
  });
});

describe("a call", () => {
  test.each([
    [200, page("DMWork", '<div id="root">'), /not the web app's/],
    [200, LOGIN, /wants a login, which/],
    [404, page("404 Not Found"), /Check that apiUrl/],
    [405, page("405 Not Allowed"), /Check that apiUrl/],
    [407, "", /HTTPS_PROXY/],
    [429, page("429"), /or a proxy before it is limiting/],
    [404, '{"message":"no Route matched with those values"}', /"no Route matched.*Check that apiUrl/],
    [403, '{"message":"Missing Authentication Token"}', /"Missing Authentication Token".*Check that apiUrl/],
    [401, '{"error_msg":"Missing API key"}', /"Missing API key".*wants a login/],
    [503, "no healthy upstream", /"no healthy upstream".*is down/],
    [403, "RBAC: access denied", /"RBAC: access denied".*blocks/],
    [401, "", /refused the bot token/],
  ])("that meets %i with %j says why", async (status, body, cause) => {
    expect((await failureOf(answering(status, body, {}).client.heartbeat())).message).toMatch(cause);
  });

  test("or a transfer names a 407, which Node's fetch hides, and knows that nothing arrived", async () => {
    const server = await serve((response) => response.writeHead(407).end());
    const client = clientOf(server, { retries: 0 });
    for (const call of [() => client.sendText("user:ann", "hi"), () => client.files.download(`${server.url}/a`)])
      expect(await failureOf(call())).toMatchObject({
        outcomeUnknown: false,
        message: expect.stringMatching(/HTTP 407.*HTTPS_PROXY/),
      });
  });

  test("that is sent to a login says so", async () => {
    const { client } = answering(302, "", { location: "https://sso.test/oauth2/start?rd=x" });
    expect((await failureOf(client.heartbeat())).message).toMatch(/sso\.test.*wants a login/);
  });

  test("knows a gateway's 413 that has a msg like the server's", async () => {
    const { client } = answering(413, '{"code":413,"msg":"Request Entity Too Large"}', {});
    expect((await failureOf(client.heartbeat())).message).toMatch(/HTTP 413.*size limit/);
  });

  test.each(["message", "msg"])("blots out a token that a gateway's %s has in another spelling", async (field) => {
    const digits = "0123456789abcdef".repeat(2);
    const said = { [field]: `bf%5F${digits} BF_${digits.toUpperCase()}` };
    const client = clientOf(
      { url: "http://a.test" },
      { botToken: `bf_${digits}`, fetch: async () => Response.json(said, { status: 403 }) },
    );
    expect((await failureOf(client.heartbeat())).message).toContain("bf%5F<token> ");
    expect((await failureOf(client.heartbeat())).message).not.toMatch(/abcdef/i);
  });

  test("repeats a gateway's words on one short line, and never the token or a part of it", async () => {
    const { client } = answering(403, JSON.stringify({ message: `${TOKEN} or ${TOKEN.slice(0, 9)}` }), {});
    expect((await failureOf(client.heartbeat())).message).toContain('("<token> or <token>")');
    const body = fc.oneof(
      fc.string({ unit: "binary" }),
      fc.json(),
      fc.string().map((message) => JSON.stringify({ message })),
    );
    fc.assert(
      fc.property(body, (text) => /^(| \(".{0,800}"\))$/.test(wordsOf({ status: 403, headers: new Headers(), text }))),
      { seed: 13 },
    );
  });
});

describe("a transfer", () => {
  test.each([
    [403, "<Error><Code>SignatureDoesNotMatch</Code></Error>", /Host header/],
    [403, "<Error><Code>RequestTimeTooSkewed</Code></Error>", /clocks/],
    [400, "<Error><Code>EntityTooLarge</Code></Error>", /storage's size limit/],
    [400, page("400 The plain HTTP request was sent to HTTPS port"), /expects TLS/],
    [405, page("405 Not Allowed"), /storage's address/],
    [200, page("DMWork"), /web page and has not stored the file/],
    [200, LOGIN, /not stored the file.*wants a login/],
    [307, "", /redirect, which an upload does not follow/],
  ])("up that meets %i with %j says why", async (status, body, cause) => {
    const { files } = await withStorage((response) => response.writeHead(status, { location: "/b" }).end(body));
    expect((await failureOf(files.upload(FILE))).message).toMatch(cause);
  });

  test("up that is cut off points to a size limit", async () => {
    const { files } = await withStorage((response) => response.destroy());
    expect((await failureOf(files.upload(FILE))).message).toContain("client_max_body_size");
  });

  test("down does not pass a login page off as the file, and still fetches pages and mislabelled files", async () => {
    const { files, url } = await withStorage((response, request) => {
      if (request.url === "/a.pdf") return response.writeHead(302, { location: "/login" }).end();
      response.writeHead(200, HTML).end(request.url === "/b.pdf" ? "%PDF" : page("Acme"));
    });
    const read = async (path) => textOf((await files.download(url + path)).body);
    expect((await failureOf(read("/a.pdf"))).message).toMatch(/web page in place of the file.*wants a login/);
    expect([await read("/a.html"), await read("/b.pdf")]).toEqual([page("Acme"), "%PDF"]);
  });

  test("does not wait for a refusal's body that never comes", async () => {
    const { files, url } = await withStorage((response) => response.writeHead(502).flushHeaders());
    expect(await failureOf(files.download(`${url}/a`))).toMatchObject({ code: "storage_refused", status: 502 });
  });
});

describe("under a fetch that, like Deno's, drops the length of a stream", () => {
  const fetch = (url, init) => {
    const headers = new Headers(init.headers);
    headers.delete("content-length");
    return globalThis.fetch(url, { ...init, headers });
  };
  async function clientOnDeno() {
    const fake = await FakeDmwork.sample().listen();
    onTestFinished(() => fake.close());
    const client = clientOf({ url: fake.apiUrl }, { botToken: fake.botToken, fetch });
    expect((await failureOf(client.files.upload(FILE))).message).toMatch(/411.*without its length/);
    process.versions.deno = "2";
    onTestFinished(() => {
      delete process.versions.deno;
    });
    return client;
  }

  test("an upload is sent whole", async () => {
    const { files } = await clientOnDeno();
    for (const { url } of [await files.upload(FILE), await files.uploadMultipart(FILE)])
      expect(await textOf((await files.download(url)).body)).toBe("hello");
  });

  test("a source that stalls still meets the time limit", async () => {
    const { files } = await clientOnDeno();
    const stalled = { name: "a.txt", size: 5, data: new ReadableStream() };
    expect(await failureOf(files.uploadMultipart(stalled, { timeoutMs: 50 }))).toMatchObject({ code: "timeout" });
  });
});

test.each([
  [200, {}, /Upgrade and Connection headers/],
  [400, {}, /Upgrade and Connection headers.*wss:/],
  [426, {}, /Upgrade and Connection headers/],
  [302, { location: "https://sso.test/login?next=x" }, /sso\.test\/login".*wants a login/],
  [401, {}, /wants a login/],
  [403, {}, /blocks/],
  [403, { "cf-mitigated": "challenge" }, /challenge/],
  [404, {}, /No socket is served/],
  [429, {}, /rate limit/],
  [502, {}, /cannot reach the server behind it/],
])("a socket whose upgrade meets %i with %j says why", (statusCode, headers, cause) => {
  expect(whyNotUpgraded("ws://chat.test/ws", TOKEN, { statusCode, headers })).toMatch(cause);
});

test("a token in another spelling is also kept out of a socket's redirect and a bot's log line", () => {
  const digits = "0123456789abcdef".repeat(2);
  const [token, spelled] = [`bf_${digits}`, `BF_${digits.toUpperCase()}`];
  const headers = { location: `https://chat.test/${spelled}` };
  const lines = [
    whyNotUpgraded("ws://chat.test/ws", token, { statusCode: 302, headers }),
    logLineOf(spelled, undefined, token),
  ];
  expect(lines).toEqual([expect.stringContaining("/BF_token"), expect.stringContaining("BF_[token]")]);
});
