import { existsSync, globSync, readFileSync } from "node:fs";
import { createRequire } from "node:module";
import { dirname, join, sep } from "node:path";
import { micromark } from "micromark";
import { gfm, gfmHtml } from "micromark-extension-gfm";
import { describe, expect, test } from "vitest";

function relativeLinksOf(page: string): string[] {
  const options = { extensions: [gfm()], htmlExtensions: [gfmHtml()], allowDangerousHtml: true };
  return [...micromark(readFileSync(page), options).matchAll(/<\w+ [^>]*?\b(?:href|src)="(?!\w+:)([^"#]+)/g)].map(
    ([, path]) => decodeURI(path),
  );
}

export function describeContents(installed: string): void {
  describe("what the package ships besides its code", () => {
    const shipped = (pattern: string) => globSync(pattern, { cwd: installed }).sort();

    test.each(["docs/**", "examples/**", "spec/**", "contracts/**"])("all of %s", (pattern) => {
      expect(shipped(pattern)).toEqual(globSync(pattern).sort());
    });

    test("every relative link and picture leads to a file in it", () => {
      const links = shipped("**/*.md").flatMap((page) =>
        relativeLinksOf(join(installed, page)).map((link) => ({
          page,
          link,
          path: join(installed, dirname(page), link),
        })),
      );
      expect(links.filter(({ link }) => link.endsWith(".png"))).not.toEqual([]);
      const dead = links.filter(({ path }) => !path.startsWith(installed + sep) || !existsSync(path));
      expect(dead.map(({ page, link }) => `${page}: ${link}`)).toEqual([]);
    });

    test("the spec and the contracts can be resolved by name", () => {
      const files = shipped("{spec,contracts}/*.{yaml,json}");
      expect(files).toContain("spec/dmwork-bot.yaml");
      const { resolve } = createRequire(join(installed, "../../program.js"));
      expect(files.map((file) => resolve(`dmwork-bot/${file}`))).toEqual(files.map((file) => join(installed, file)));
    });
  });
}
