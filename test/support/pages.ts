import { readdirSync } from "node:fs";

export const READMES: string[] = ["README.md", "README.zh-CN.md"];
export const TOPICS: string[] = readdirSync("docs").flatMap((name) => (name.endsWith(".md") ? `docs/${name}` : []));
