import { existsSync, readFileSync } from "node:fs";
import { dirname, join } from "node:path";
import { expect, test } from "vitest";
import { CHINESE_TOPICS, NOTES, READMES, TOPICS } from "./support/pages.ts";

const pages = [...READMES, ...TOPICS, ...CHINESE_TOPICS, ...NOTES];
const prose = (page) => readFileSync(page, "utf8").replace(/^```[\s\S]*?^```/gm, "");
const anchors = (page) =>
  [...prose(page).matchAll(/^#+ (.+)/gm)].map(([, title]) =>
    title
      .toLowerCase()
      .replace(/[^\p{L}\p{N}_ -]/gu, "")
      .replaceAll(" ", "-"),
  );

test.each(pages)("every link in %s leads somewhere", (page) => {
  const links = [
    ...prose(page)
      .replace(/`[^`\n]*`/g, "")
      .matchAll(/\]\((?!https?:)([^)#]*)(?:#([^)]+))?\)/g),
  ];
  const broken = links.filter(([, path, anchor]) => {
    const file = path === "" ? page : join(dirname(page), path);
    return !existsSync(file) || (anchor !== undefined && !anchors(file).includes(anchor));
  });
  expect(broken.map(([link]) => link)).toEqual([]);
});

test.each([
  ["README.md", TOPICS],
  [
    "README.zh-CN.md",
    [...TOPICS.filter((page) => !CHINESE_TOPICS.includes(page.replace("/", "/zh-CN/"))), ...CHINESE_TOPICS],
  ],
  ["docs/architecture.md", NOTES.map((page) => `../${page}`)],
])("%s lists its pages", (list, listed) => {
  expect(listed.filter((page) => !prose(list).includes(`](${page})`))).toEqual([]);
});

test.each([...READMES, "docs/start.md", "docs/zh-CN/start.md"])(
  "%s names the setting for the owner's reach",
  (page) => {
    expect(prose(page)).toContain("recall.ownerAccess");
    expect(prose(page)).not.toMatch(/never from anyone else|绝不会拿别人的/);
  },
);
