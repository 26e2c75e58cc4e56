import type { ChannelMessageActionContext } from "openclaw/plugin-sdk/channel-contract";
import { loadWebMediaRaw } from "openclaw/plugin-sdk/web-media";

/** The host's grant of local paths. */
export interface LocalAccess {
  mediaAccess?: ChannelMessageActionContext["mediaAccess"];
  mediaLocalRoots?: readonly string[] | undefined;
  mediaReadFile?: ((path: string) => Promise<Buffer>) | undefined;
}

/** Reads a file as far as the host's grant allows. Without folders, the host's loader allows only its own. */
export async function loadLocalFile(
  source: string,
  { mediaAccess, mediaLocalRoots, mediaReadFile }: LocalAccess,
  maxBytes: number,
): ReturnType<typeof loadWebMediaRaw> {
  const localRoots = [mediaAccess?.localRoots, mediaLocalRoots].find((roots) => roots?.length);
  const readFile = mediaAccess?.readFile ?? mediaReadFile;
  if (readFile && !localRoots) throw new Error("the host named no folder that the file may come from");
  // The flag makes the loader check the kind of a file that the host's reader gives it.
  const reading = readFile && { readFile, hostReadCapability: true };
  return loadWebMediaRaw(source, { maxBytes, localRoots, workspaceDir: mediaAccess?.workspaceDir, ...reading });
}
