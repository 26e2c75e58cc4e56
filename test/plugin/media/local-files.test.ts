import { mkdirSync, writeFileSync } from "node:fs";
import { readFile } from "node:fs/promises";
import { join } from "node:path";
import { beforeEach, expect, test } from "vitest";
import { uploadAttachment } from "../../../src/plugin/media/outbound.ts";
import { freshHome } from "../commands/support.ts";

const bot = { client: { files: { upload: async ({ name, data }) => ({ url: "u", name, size: data.length }) } } };
const send = (source, access) => uploadAttachment(bot, { source }, access, undefined);
let granted;
let other;

beforeEach(() => {
  const home = freshHome();
  [granted, other] = [join(home, "granted"), join(home, "other")];
  for (const folder of [granted, other]) {
    mkdirSync(folder);
    for (const name of ["a.csv", "key.pem"]) writeFileSync(join(folder, name), "a,1\n");
  }
});

test("a local file goes out only from a folder that the host has granted, in either of its forms", async () => {
  for (const access of [{ mediaLocalRoots: [granted] }, { mediaAccess: { localRoots: [granted] } }]) {
    expect(await send(join(granted, "a.csv"), access)).toMatchObject({ name: "a.csv", size: 4 });
    await expect(send(join(other, "a.csv"), access)).rejects.toThrow(/not under an allowed directory/);
  }
  await expect(send(join(granted, "a.csv"), {})).rejects.toThrow(/not under an allowed directory/);
});

test("a relative path starts at the workspace", async () => {
  expect((await send("a.csv", { mediaAccess: { localRoots: [granted], workspaceDir: granted } })).size).toBe(4);
});

test("the host's reader needs folders, and gives only the kinds of file that the host allows", async () => {
  await expect(send(join(granted, "a.csv"), { mediaReadFile: readFile })).rejects.toThrow(/no folder/);
  const mediaAccess = { localRoots: [granted], readFile };
  expect((await send(join(granted, "a.csv"), { mediaAccess })).size).toBe(4);
  await expect(send(join(granted, "key.pem"), { mediaAccess })).rejects.toThrow(/only allow/);
});
