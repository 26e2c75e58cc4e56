import { globSync } from "node:fs";

export const READMES: string[] = ["README.md", "README.zh-CN.md"];
export const TOPICS: string[] = globSync("docs/*.md");
export const CHINESE_TOPICS: string[] = globSync("docs/zh-CN/*.md");
/** Pages for maintainers, which lie beside what they describe. */
export const NOTES: string[] = globSync("{bench,contracts,src/*,test/*}/README.md");
