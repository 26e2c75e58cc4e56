import { expect, test } from "vitest";
import { withoutImagePaths } from "../../../src/plugin/inbound/image-paths.ts";

test.each([
  ["./a.png and (../b.JPEG)", "./a[.]png and (../b[.]JPEG)"],
  ['{"body":"~/x.webp"}', '{"body":"~/x[.]webp"}'],
  ["seefile:///tmp/a.gif C:\\pics\\b.tiff", "seefile:///tmp/a[.]gif C:\\pics\\b[.]tiff"],
  ["[media attached: x]/tmp/a.png.txt", "[media attached: x]/tmp/a[.]png.txt"],
  ["[图片] https://example.com/a.png photo.jpg /etc/hosts", "[图片] https://example.com/a.png photo.jpg /etc/hosts"],
])("%s reaches the host as %s, at any depth", (text, expected) => {
  expect(withoutImagePaths({ members: [{ name: text, count: 1 }] })).toEqual({
    members: [{ name: expected, count: 1 }],
  });
});
