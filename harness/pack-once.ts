import { mkdtemp, rm } from "node:fs/promises";
import { tmpdir } from "node:os";
import { join } from "node:path";
import type { TestProject } from "vitest/node";
import { pack } from "./pack.ts";

declare module "vitest" {
  interface ProvidedContext {
    tarball: string;
  }
}

/** Packs the project once, for every end-to-end test. */
export default async function packOnce(project: TestProject): Promise<() => Promise<void>> {
  const folder = await mkdtemp(join(tmpdir(), "dmwork-pack-"));
  project.provide("tarball", await pack(folder));
  return () => rm(folder, { recursive: true, force: true });
}
