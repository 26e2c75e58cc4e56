import { randomBytes } from "node:crypto";
import { once } from "node:events";
import { Readable } from "node:stream";
import { buffer, text } from "node:stream/consumers";
import { inspect } from "node:util";
import { gzipSync } from "node:zlib";
import { describe, expect, test } from "vitest";
import { recorded } from "../../spec/recordings.ts";
import { clientOf, failureOf, json, refusal, serve, TOKEN } from "../servers.ts";

const BYTES = randomBytes(200_000);
const PERMIT = JSON.parse(recorded("files: presigned").response.body);
const formOf = ({ body, headers }) => new Response(body, { headers }).formData();

/** An API that presigns for, and redirects to, a storage on another origin. */
async function deployment(store = (response) => response.end(BYTES), override = () => false) {
  const storage = await serve(store);
  const api = await serve((response, request, count) => {
    if (override(response, request, count) !== false) return;
    const { url } = request;
    if (url.includes("/presigned")) {
      json(response, { ...PERMIT, uploadUrl: `${storage.url}/k?signature=s3cret`, downloadUrl: `${storage.url}/k` });
    } else if (url.endsWith("/upload")) json(response, { url: "file/preview/chat/k", name: "k", size: BYTES.length });
    else response.writeHead(302, { location: `${storage.url}/signed` }).end();
  });
  return { api, storage, client: clientOf(api) };
}

function watchedFetch() {
  const urls = [];
  return { urls, fetch: (url, init) => (urls.push(url), fetch(url, init)) };
}

const SOURCES = [
  ["bytes", () => ({ data: BYTES })],
  ["a Blob", () => ({ data: new Blob([BYTES]) })],
  ["a Node stream", () => ({ data: Readable.from([BYTES.subarray(0, 5), BYTES.subarray(5)]), size: BYTES.length })],
  ["a web stream", () => ({ data: new Blob([BYTES]).stream(), size: BYTES.length })],
];

describe("a presigned upload", () => {
  test.each(SOURCES)("puts %s in storage with the signed headers, progress and no token", async (_what, source) => {
    const { api, storage, client } = await deployment();
    const progress = [];
    const guard = watchedFetch();
    const file = await client.files.upload(
      { name: "周报 3.md", ...source() },
      { onProgress: (step) => progress.push(step), fetch: guard.fetch },
    );
    expect(file).toEqual({ url: `${storage.url}/k`, name: "周报 3.md", size: BYTES.length });
    expect(Object.fromEntries(new URL(api.requests[0].url, api.url).searchParams)).toEqual({
      filename: "周报 3.md",
      fileSize: "200000",
    });
    const [{ method, headers, body }] = storage.requests;
    expect([method, body.equals(BYTES)]).toEqual(["PUT", true]);
    expect(headers).toMatchObject({
      "content-length": "200000",
      "content-type": PERMIT.contentType,
      "content-disposition": PERMIT.contentDisposition,
    });
    expect(JSON.stringify(headers)).not.toContain(TOKEN);
    expect(guard.urls).toEqual([`${storage.url}/k?signature=s3cret`]);
    expect(progress.length).toBeGreaterThan(2);
    expect(progress.at(-1)).toEqual({ bytes: BYTES.length, total: BYTES.length });
  });

  test("goes through the server where the storage cannot presign, and for an empty file", async () => {
    const { api, client } = await deployment(
      undefined,
      (response, { url }) => url.includes("/presigned") && json(response, refusal("upload_failed", 500), 400),
    );
    expect(await client.files.upload({ name: "a.txt", data: BYTES })).toMatchObject({
      url: "file/preview/chat/k",
      name: "a.txt",
    });
    await client.files.upload({ name: "empty.txt", data: new Uint8Array() });
    expect(api.requests.map(({ method }) => method)).toEqual(["GET", "POST", "POST"]);
  });

  test("does not go around a refused extension", async () => {
    const { api, client } = await deployment(undefined, (response) =>
      json(response, refusal("file_type_unsupported", 400), 400),
    );
    await expect(client.files.upload({ name: "a.exe", data: BYTES })).rejects.toMatchObject({
      code: "file_type_unsupported",
    });
    expect(api.requests).toHaveLength(1);
  });

  test.each([401, 403, 500])("reports storage's %i without the signature", async (status) => {
    const { client } = await deployment((response) => response.writeHead(status).end("s3cret"));
    const error = await failureOf(client.files.upload({ name: "a.txt", data: BYTES }));
    expect(error).toMatchObject({ code: "storage_refused", status });
    expect(inspect(error)).not.toContain("s3cret");
  });

  test("ends when storage stalls, or on a signal", async () => {
    const controller = new AbortController();
    const { client } = await deployment(() => controller.abort("enough"));
    const file = { name: "a.txt", data: BYTES };
    await expect(client.files.upload(file, { signal: controller.signal })).rejects.toBe("enough");
    await expect(client.files.upload(file, { timeoutMs: 100 })).rejects.toMatchObject({ code: "timeout" });
  });
});

describe.each(["upload", "uploadMultipart"])("%s", (method) => {
  test.each([
    ["shorter than its size", () => Readable.from([BYTES.subarray(1)]), "wrong_size"],
    ["longer than its size", () => Readable.from([BYTES, BYTES.subarray(0, 1)]), "wrong_size"],
    ["of text", () => Readable.from(["text"]), "invalid_argument"],
    [
      "that fails",
      () => new ReadableStream({ pull: (controller) => controller.error(new Error("disk")) }),
      "unreadable_file",
    ],
  ])("stores nothing of a stream %s", async (_what, open, code) => {
    const { api, storage, client } = await deployment();
    await expect(client.files[method]({ name: "a.txt", data: open(), size: BYTES.length })).rejects.toMatchObject({
      code,
    });
    expect([...api.requests, ...storage.requests].filter((request) => request.method !== "GET")).toEqual([]);
  });

  test.each([
    [{ name: "a.txt", data: BYTES }, { maxBytes: BYTES.length - 1 }, /limit/],
    [{ name: "a.txt", data: Readable.from([]), size: 100 * 1024 * 1024 + 1 }, {}, /limit/],
    [{ name: "a.txt", data: Readable.from([]) }, {}, /size/],
    [{ name: "a.txt", data: "/a/path" }, {}, /data/],
    [{ name: " ", data: BYTES }, {}, /name/],
  ])("refuses bad input before sending (%#)", async (file, options, message) => {
    const { api, client } = await deployment();
    await expect(client.files[method](file, options)).rejects.toMatchObject({
      name: "DmworkInputError",
      message: expect.stringMatching(message),
    });
    expect(api.requests).toEqual([]);
  });
});

describe("a multipart upload", () => {
  test.each(SOURCES)("sends %s as a form, with a name that stays a name", async (_what, source) => {
    const { api, client } = await deployment();
    await client.files.uploadMultipart({ name: '../周报 "3"\r\nX: y.md', ...source() });
    const file = (await formOf(api.requests[0])).get("file");
    expect(file.name).toBe('.._周报 "3"__X: y.md');
    expect(BYTES.equals(await file.bytes())).toBe(true);
  });

  test("is repeated after a 429 only when the file can be read again", async () => {
    const { api, client } = await deployment(
      undefined,
      (response, _request, count) => count !== 2 && json(response, {}, 429, { "retry-after": "0" }),
    );
    await client.files.uploadMultipart({ name: "a.txt", data: BYTES });
    expect((await formOf(api.requests[1])).get("file").size).toBe(BYTES.length);
    await expect(client.files.uploadMultipart({ name: "a.txt", ...SOURCES[2][1]() })).rejects.toMatchObject({
      code: "rate_limited",
    });
    expect(api.requests).toHaveLength(3);
  });

  test("reports a wrong token as that", async () => {
    const { client } = await deployment(undefined, (response) => json(response, refusal("auth_failed", 401), 401));
    await expect(client.files.uploadMultipart({ name: "a.txt", data: BYTES })).rejects.toMatchObject({
      code: "auth_failed",
    });
  });

  test("carries a recording to be transcribed", async () => {
    const { api, client } = await deployment(undefined, (response) => json(response, { status: 200, text: "hello" }));
    const audio = { name: "a.wav", data: new Blob(["RIFF"], { type: "audio/wav" }) };
    expect(await client.voice.transcribe(audio, { mode: "append" })).toMatchObject({ text: "hello" });
    const form = await formOf(api.requests[0]);
    expect([form.get("mode"), form.get("audio").type, await form.get("audio").text()]).toEqual([
      "append",
      "audio/wav",
      "RIFF",
    ]);
  });
});

describe("a download", () => {
  test.each([
    ["a relative path", () => "file/preview/chat/周报 3.md", "/v1/bot/file/download/chat/%E5%91%A8%E6%8A%A5%203.md"],
    [
      "the download route's address",
      (api) => `${api}/v1/bot/file/download/chat/a%20b.txt`,
      "/v1/bot/file/download/chat/a%20b.txt",
    ],
    ["its alias", (api) => `${api}/v1/botfile/chat/a.txt?filename=b.txt`, "/v1/botfile/chat/a.txt?filename=b.txt"],
  ])("of %s shows the token to the API alone", async (_what, url, route) => {
    const { api, storage, client } = await deployment();
    const guard = watchedFetch();
    const progress = [];
    const download = await client.files.download(url(api.url), {
      fetch: guard.fetch,
      onProgress: (step) => progress.push(step),
    });
    expect(BYTES.equals(await buffer(download.body))).toBe(true);
    expect(api.requests).toMatchObject([{ url: route, headers: { authorization: `Bearer ${TOKEN}` } }]);
    expect(JSON.stringify(storage.requests[0].headers)).not.toContain(TOKEN);
    expect(guard.urls).toEqual([`${storage.url}/signed`]);
    expect([download.size, progress.at(-1)]).toEqual([BYTES.length, { bytes: BYTES.length, total: BYTES.length }]);
  });

  test("can be located without being fetched", async () => {
    const { api, storage, client } = await deployment();
    expect(await client.files.locate("chat/a.txt")).toBe(`${storage.url}/signed`);
    expect(await client.files.locate("file/chat/a.txt", { cdnUrl: "https://cdn.invalid/" })).toBe(
      "https://cdn.invalid/chat/a.txt",
    );
    expect([api.requests.length, storage.requests.length]).toEqual([1, 0]);
  });

  test.each(["/v1/bot/groups", "/v1/bot/file/download/../../groups", "/v1/bot/file/download/%2e%2e/%2e%2e/groups"])(
    "of the API's %s has no token, since a sender chose the address",
    async (path) => {
      const { api, client } = await deployment(undefined, (response) => json(response, {}, 401));
      await expect(client.files.download(api.url + path)).rejects.toMatchObject({ code: "storage_refused" });
      expect(api.requests.map(({ headers }) => headers.authorization)).toEqual([undefined]);
    },
  );

  test("takes each redirect through the caller's fetch without the token, even back to the API", async () => {
    const { api, client } = await deployment();
    const other = await serve((response) =>
      response.writeHead(307, { location: `${api.url}/v1/bot/file/download/a` }).end(),
    );
    const guard = watchedFetch();
    await buffer((await client.files.download(other.url, { fetch: guard.fetch })).body);
    expect(guard.urls).toHaveLength(3);
    expect([...other.requests, ...api.requests].map(({ headers }) => headers.authorization)).toEqual([
      undefined,
      undefined,
    ]);
  });

  test("passes on why the caller's fetch refused", async () => {
    const { storage, client } = await deployment();
    const refuse = () => Promise.reject(new Error("private address"));
    await expect(client.files.download("chat/a.txt", { fetch: refuse })).rejects.toThrow(/private address/);
    expect(storage.requests).toEqual([]);
  });

  test.each([
    ["a missing file", (response) => response.writeHead(404).end("NoSuchKey"), "not_found"],
    ["a loop", (response) => response.writeHead(302, { location: "/again" }).end(), "too_many_redirects"],
    ["a redirect off the web", (response) => response.writeHead(302, { location: "data:,x" }).end(), "bad_response"],
    [
      "a stated size over the limit",
      (response) => response.writeHead(200, { "content-length": 1001 }).write("x"),
      "file_too_large",
    ],
    ["an unstated size over the limit", (response) => response.write(BYTES), "file_too_large"],
    [
      "a size over the limit once unpacked",
      (response) => response.writeHead(200, { "content-encoding": "gzip" }).end(gzipSync(Buffer.alloc(9999))),
      "file_too_large",
    ],
    [
      "a cut-off body",
      (response) => response.writeHead(200, { "content-length": 9 }).write("x", () => response.destroy()),
      "connection_lost",
    ],
  ])("fails on %s", async (_what, store, code) => {
    const { client } = await deployment(store);
    const read = client.files.download("chat/a.txt", { maxBytes: 1000 }).then(({ body }) => buffer(body));
    await expect(read).rejects.toMatchObject({ code });
  });

  test.each([
    ["headers", () => {}],
    ["a body", (response) => response.write("x")],
  ])("runs out of time on %s that never come", async (_what, store) => {
    const { storage, client } = await deployment(store);
    const read = client.files.download(storage.url, { timeoutMs: 100 }).then(({ body }) => buffer(body));
    await expect(read).rejects.toMatchObject({ code: "timeout" });
  });

  test("arrives piece by piece, and a signal or a cancel closes its connection", async () => {
    const closed = [];
    const { client } = await deployment((response) => {
      closed.push(once(response, "close"));
      response.write("x");
    });
    const controller = new AbortController();
    const reader = (await client.files.download("chat/a.txt", { signal: controller.signal })).body.getReader();
    expect((await reader.read()).value).toHaveLength(1);
    controller.abort("enough");
    await expect(reader.read()).rejects.toBe("enough");
    await (await client.files.download("chat/a.txt")).body.cancel();
    expect(await Promise.all(closed)).toHaveLength(2);
  });

  test.each([
    [PERMIT.contentDisposition, "会议 notes.txt"],
    ['attachment; filename="../../a.txt"', ".._.._a.txt"],
    ["attachment; filename=..", "_"],
    ["inline", "周报.md"],
  ])("with the disposition %s is named %s", async (disposition, name) => {
    const headers = { "content-disposition": disposition, "content-type": PERMIT.contentType };
    const { storage, client } = await deployment((response) => response.writeHead(200, headers).end("内容"));
    const download = await client.files.download(`${storage.url}/chat/周报.md`);
    expect([download.name, download.contentType, await text(download.body)]).toEqual([
      name,
      PERMIT.contentType,
      "内容",
    ]);
  });

  test.each(["", "file:///a.txt", "data:,x", "../groups", "chat/%2e%2e/x", undefined])(
    "refuses the url %j",
    async (url) => {
      const { api, client } = await deployment();
      await expect(client.files.download(url)).rejects.toMatchObject({ code: "invalid_url" });
      expect(api.requests).toEqual([]);
    },
  );
});
