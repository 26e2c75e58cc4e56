import { expect, test } from "vitest";
import { keepImagePathsOut, withoutImagePaths } from "../../../src/plugin/inbound/image-paths.ts";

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

test("what the host adds to a turn's text later is rewritten too", () => {
  const context = { Body: "hi" };
  keepImagePathsOut(context);
  context.Body += " ./a.png";
  Object.assign(context, { agentText: "see /tmp/b.jpg" });
  expect({ ...context }).toEqual({ Body: "hi ./a[.]png", agentText: "see /tmp/b[.]jpg" });
});
