import { readdirSync, readFileSync } from "node:fs";

const folder = new URL("../recordings/http/", import.meta.url);

/** Every recorded exchange with the real server, named `<file>: <name>`. */
export const recordings = readdirSync(folder).flatMap((file) =>
  JSON.parse(readFileSync(new URL(file, folder), "utf8")).map((recording) => ({
    ...recording,
    name: `${file.replace(".json", "")}: ${recording.name}`,
  })),
);

export function recorded(name) {
  const recording = recordings.find((candidate) => candidate.name === name);
  if (!recording) throw new Error(`There is no recording named ${name}.`);
  return recording;
}
