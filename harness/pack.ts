import { mkdir, readdir, symlink } from "node:fs/promises";
import { join } from "node:path";
import { fileURLToPath } from "node:url";
import { run, succeeded } from "./child.ts";

export const PROJECT_ROOT: string = fileURLToPath(new URL("..", import.meta.url));

/** Builds the package and packs it into a folder, as a user would. Gives the tarball's path. */
export async function pack(folder: string): Promise<string> {
  succeeded("npm pack", await run("npm", ["pack", "--pack-destination", folder], { cwd: PROJECT_ROOT }));
  return join(folder, (await readdir(folder)).find((name) => name.endsWith(".tgz")) ?? "");
}

/** Unpacks a tarball into a new folder, with its dependencies and a link to the host, as `openclaw plugins install` does. */
export async function unpack(tarball: string, cwd: string): Promise<void> {
  await mkdir(cwd, { recursive: true });
  succeeded("tar", await run("tar", ["-xzf", tarball, "--strip-components=1"], { cwd }));
  succeeded("npm pkg", await run("npm", ["pkg", "delete", "devDependencies"], { cwd }));
  const flags = ["--legacy-peer-deps", "--ignore-scripts", "--prefer-offline", "--no-audit"];
  succeeded("npm install", await run("npm", ["install", ...flags], { cwd }));
  await symlink(join(PROJECT_ROOT, "node_modules/openclaw"), join(cwd, "node_modules/openclaw"));
}
