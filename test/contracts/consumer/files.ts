import { LABEL } from "../../../src/cli/verify-states/workshop.ts";
import { type Contract, integer, like, matching, refused } from "./contract.ts";

const NAME = "verify.txt";
const STORED = "https://storage.example.com/chat/verify.txt";
const data = Buffer.from(LABEL);
const file = new File([data], NAME, { type: "text/plain" });
const address = matching(/^https?:\/\/.+$/, STORED);

const upload = {
  request: { file: { field: "file", name: NAME, type: file.type, data } },
  response: { body: { url: like(STORED), name: NAME, size: data.length } },
  outcome: { gives: { url: STORED, size: data.length } },
};
const redirect = {
  request: { path: { path: `chat/${NAME}` } },
  response: { status: 302, headers: { Location: address } },
  outcome: { gives: STORED },
};

export const fileContracts: Contract[] = [
  {
    operation: "uploadFile",
    description: "a file is uploaded through the server",
    call: (client) => client.files.uploadMultipart({ name: NAME, data: file }),
    ...upload,
  },
  {
    operation: "uploadFileAlias",
    description: "/upload takes a file too",
    call: async (client) => (await client.raw.POST("/v1/bot/upload", { body: { file } })).data,
    ...upload,
  },
  {
    operation: "uploadBotFile",
    description: "/botfile/upload takes a file too",
    call: async (client) => (await client.raw.POST("/v1/botfile/upload", { body: { file } })).data,
    ...upload,
  },
  {
    operation: "presignUpload",
    description: "an upload is presigned",
    given: ["storage presigns uploads"],
    request: { query: { filename: NAME, fileSize: "17" } },
    response: { body: { method: "PUT", uploadUrl: address, downloadUrl: like(STORED), contentType: like("text/plain"), key: like("chat/verify.txt") } },
    call: (client) => client.files.presign(NAME, 17),
    outcome: { gives: { uploadUrl: STORED } },
  },
  {
    operation: "presignUpload",
    description: "an extension that is not allowed is refused as such",
    request: { query: { filename: "verify.exe", fileSize: "17" } },
    call: (client) => client.files.presign("verify.exe", 17),
    ...refused(400, 400, "bot_api.file_type_unsupported"),
  },
  {
    operation: "presignUpload",
    description: "a file that is too large is refused as such",
    request: { query: { filename: NAME, fileSize: String(2 ** 40) } },
    call: (client) => client.files.presign(NAME, 2 ** 40),
    ...refused(400, 400, "bot_api.file_too_large"),
  },
  {
    operation: "getUploadCredentials",
    description: "Tencent COS hands out temporary keys",
    given: ["storage is Tencent COS"],
    request: { query: { filename: NAME } },
    response: {
      body: {
        bucket: like("files"),
        region: like("ap-beijing"),
        key: like("chat/verify.txt"),
        credentials: { tmpSecretId: like("id"), tmpSecretKey: like("key"), sessionToken: like("session") },
        startTime: integer(1_797_731_300),
        expiredTime: integer(1_797_733_100),
      },
    },
    call: (client) => client.files.credentials(NAME),
    outcome: { gives: { bucket: "files" } },
  },
  {
    operation: "getUploadCredentials",
    description: "other storage has no keys, for good",
    given: ["storage is not Tencent COS"],
    request: { query: { filename: NAME } },
    response: refused(400, 500, "bot_api.upload_failed").response,
    call: (client) => client.files.credentials(NAME),
    outcome: { throws: { code: "upload_failed", transient: false } },
  },
  {
    operation: "downloadFile",
    description: "a download redirects to storage",
    call: (client) => client.files.locate(`file/preview/chat/${NAME}`),
    ...redirect,
  },
  {
    operation: "downloadBotFile",
    description: "/botfile redirects to storage too",
    call: (client) => client.files.locate(`${client.apiUrl}/v1/botfile/chat/${NAME}`),
    ...redirect,
  },
];
