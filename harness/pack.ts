import { readdir } from "node:fs/promises";
import { join } from "node:path";
import { fileURLToPath } from "node:url";
import { run, succeeded } from "./child.ts";

export const PROJECT_ROOT: string = fileURLToPath(new URL("..", import.meta.url));

/** Builds the package and packs it into a folder, as a user would. Gives the tarball's path. */
export async function pack(folder: string): Promise<string> {
  succeeded("npm pack", await run("npm", ["pack", "--pack-destination", folder], { cwd: PROJECT_ROOT }));
  return join(folder, (await readdir(folder)).find((name) => name.endsWith(".tgz")) ?? "");
}
