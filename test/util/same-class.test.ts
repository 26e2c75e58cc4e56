import { expect, test, vi } from "vitest";

test("an error from one copy of the package is recognised by another, as its own class and no other", async () => {
  const first = await import("../../src/client/errors.ts");
  vi.resetModules();
  const second = await import("../../src/client/errors.ts");
  const error = new first.DmworkAuthError("auth_failed", "refused", { status: 401 });
  expect(second.DmworkError).not.toBe(first.DmworkError);
  const classes = ["DmworkError", "DmworkApiError", "DmworkAuthError", "DmworkRateLimitError", "DmworkInputError"];
  expect(classes.map((name) => error instanceof second[name])).toEqual([true, true, true, false, false]);
  expect(
    [new Error("x"), null, "x", { name: "DmworkError" }].some((value) => value instanceof second.DmworkError),
  ).toBe(false);
});
