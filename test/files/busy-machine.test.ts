import { subscribe, unsubscribe } from "node:diagnostics_channel";
import { once } from "node:events";
import { getPriority } from "node:os";
import { setTimeout as sleep } from "node:timers/promises";
import { describe, expect, onTestFinished, test, vi } from "vitest";
import { extractText, runQuery } from "../../src/files/documents/extract.ts";
import { docxOf, paragraph } from "../support/office.ts";
import { pdfOf } from "../support/pdf.ts";
import { fileOf } from "./sheets/books.ts";

const WORD = { name: "a.docx", bytes: docxOf(paragraph("okapi")) };
const PDF = { name: "a.pdf", bytes: Buffer.from(pdfOf("okapi"), "latin1") };

/** Stops the next process that starts, which then gets no processor time, as on a machine that is very busy. */
async function nextProcessStopped() {
  const { promise, resolve } = Promise.withResolvers();
  subscribe("child_process", resolve);
  const { process: child } = await promise;
  unsubscribe("child_process", resolve);
  await once(child, "spawn");
  child.kill("SIGSTOP");
  onTestFinished(() => void child.kill("SIGKILL"));
  return child;
}

describe("a file that is read in the background", () => {
  test.each([WORD, PDF])("is not blamed for the time that its process had to wait: $name", async (file) => {
    const stopped = nextProcessStopped();
    const outcome = extractText(file, { isBackground: true, timeoutMs: 3000 });
    const child = await stopped;
    await sleep(3100);
    child.kill("SIGCONT");
    expect(await outcome).toMatchObject({ text: "okapi" });
  });

  test("is too complex once it has used up its processor time", async () => {
    const endless = "WITH RECURSIVE c(n) AS (SELECT 1 UNION ALL SELECT n + 1 FROM c) SELECT count(*) FROM c";
    const outcome = await runQuery([fileOf("n\n1\n", "t.csv")], endless, { isBackground: true, timeoutMs: 500 });
    expect(outcome).toEqual({ fault: "too_complex" });
  });

  test("fails with the cause, so that it is tried again, if its process never gets that time", async () => {
    vi.useFakeTimers({ toFake: ["setTimeout", "clearTimeout"] });
    onTestFinished(() => void vi.useRealTimers());
    const stopped = nextProcessStopped();
    const outcome = extractText(WORD, { isBackground: true }).catch((error) => error.message);
    await stopped;
    vi.advanceTimersByTime(600_000);
    expect(await outcome).toContain("machine is too busy");
  });

  test("gives way to this process, but is not last in line", async () => {
    const stopped = nextProcessStopped();
    const outcome = extractText(WORD, { isBackground: true });
    const child = await stopped;
    const priority = getPriority(child.pid);
    child.kill("SIGCONT");
    await outcome;
    expect(priority).toBe(Math.min(getPriority() + 5, 19));
  });
});
