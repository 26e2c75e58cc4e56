import { afterEach, expect, test, vi } from "vitest";
import { LoopGuard } from "../../../src/plugin/inbound/loop-guard.ts";

afterEach(() => vi.useRealTimers());

test("bots get three turns in a conversation, and more once a person has spoken or ten minutes have passed", () => {
  vi.useFakeTimers();
  const guard = new LoopGuard();
  const four = () => [1, 2, 3, 4].map(() => guard.admitsBot("group:g1"));
  expect(four()).toEqual([true, true, true, false]);
  expect(guard.admitsBot("group:g2")).toBe(true);
  guard.personSpoke("group:g1");
  expect(four()).toEqual([true, true, true, false]);
  vi.advanceTimersByTime(10 * 60_000 + 1);
  expect(guard.admitsBot("group:g1")).toBe(true);
});
