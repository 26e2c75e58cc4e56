import { expect, test } from "vitest";
import { start } from "./support.ts";

function form(field, content, name) {
  const body = new FormData();
  body.set(field, new File([content], name));
  return body;
}

test("a download is a redirect to another origin, which needs no token", async () => {
  const { fake, call } = await start();
  expect(fake.addFile("chat/2/会议 notes.txt", "hello")).toBe("file/preview/chat/2/会议 notes.txt");
  const { status, headers } = await call("downloadFile", { params: { path: "chat/2/会议 notes.txt" } });
  const location = new URL(headers.get("location"));
  expect([status, location.origin]).toEqual([302, fake.storageUrl]);
  expect(fake.storageUrl).not.toBe(fake.apiUrl);
  expect(await (await fetch(location)).text()).toBe("hello");
  expect(fake.requestsTo("getObject")).toMatchObject([{ bot: undefined, status: 200 }]);
});

test("a missing file fails only at the store", async () => {
  const { call } = await start();
  const { headers } = await call("downloadFile", { params: { path: "chat/none.txt" } });
  expect((await fetch(headers.get("location"))).status).toBe(404);
});

test("an upload keeps every byte", async () => {
  const { fake, call } = await start();
  const bytes = Buffer.from([0, 255, 13, 10, 128]);
  const { json } = await call("uploadFile", { body: form("file", bytes, "图.png") });
  expect(json).toMatchObject({ name: "图.png", size: 5 });
  expect(fake.readFile(json.url)).toEqual({ bytes, contentType: "image/png" });
});

test("a presigned address takes only what was signed", async () => {
  const { fake, call } = await start();
  const { json } = await call("presignUpload", { query: { filename: "a.txt", fileSize: "5" } });
  const signed = { "content-type": json.contentType, "content-disposition": json.contentDisposition };
  const put = async (body, headers, url = json.uploadUrl) =>
    (await fetch(url, { method: "PUT", body, headers })).status;
  expect(await put("hello!", signed)).toBe(403);
  expect(await put("hello", { ...signed, "content-type": "text/html" })).toBe(403);
  expect(await put("hello", signed, json.downloadUrl)).toBe(403);
  expect(await put("hello", { ...signed, authorization: `Bearer ${fake.botToken}` })).toBe(400);
  expect(fake.readFile(json.downloadUrl)).toBeUndefined();
  expect(await put("hello", signed)).toBe(200);
  expect(await (await fetch(json.downloadUrl)).text()).toBe("hello");
});

test("the store has faults too", async () => {
  const { fake } = await start();
  fake.addFile("chat/a.txt", "hello");
  fake.fault("getObject", { kind: "cutBody" });
  await expect((await fetch(`${fake.storageUrl}/chat/a.txt`)).text()).rejects.toThrow("terminated");
});

test("credentials and transcripts come with their features", async () => {
  const { call } = await start({ features: { cos: true, speech: true } });
  expect((await call("getUploadCredentials", { query: { filename: "a.txt" } })).json.key).toMatch(/\.txt$/);
  expect((await call("transcribe", { body: form("audio", "你好", "a.wav") })).json.text).toBe("你好");
});

test("the client's streamed upload fits the presigned address", async () => {
  const { fake, client } = await start();
  const { url } = await client.files.upload({ name: "会议 notes.txt", data: Buffer.from("hello") });
  expect(fake.requestsTo("putObject")).toMatchObject([{ status: 200, bot: undefined }]);
  expect(await (await fetch(url)).text()).toBe("hello");
});
