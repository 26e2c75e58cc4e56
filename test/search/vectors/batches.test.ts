import fc from "fast-check";
import { expect, test } from "vitest";
import { DmworkError } from "../../../src/client/errors.ts";
import { Batches } from "../../../src/search/vectors/batches.ts";

const REFUSED = new DmworkError("embeddings_input_refused", "refused");
const FAILED = new Error("failed");
const failures = fc.constantFrom(REFUSED, FAILED);
const texts = (count) => Array.from({ length: count }, (_, at) => `text ${at}`);
const numberIn = (text) => Number(/\d+/.exec(text)?.[0]);

function sender(failureOf) {
  let count = 0;
  return async (batch) => {
    const failure = failureOf(batch, count++);
    if (failure) throw failure;
    return batch.map((text) => Float32Array.of(numberIn(text)));
  };
}

test("under any limit, exactly the bad texts go without a vector, and the rest keep their places", async () => {
  const holds = async (isBad, limit, failure) => {
    const fails = (batch) => batch.length > limit || batch.some((it) => it.startsWith("text") && isBad[numberIn(it)]);
    const batches = new Batches();
    const vectors = await batches.vectorsOf(
      texts(isBad.length),
      sender((batch) => fails(batch) && failure),
    );
    expect(vectors.map((vector) => vector?.[0])).toEqual(isBad.map((bad, at) => (bad ? undefined : at)));
    expect(batches.size).toBeGreaterThanOrEqual(Math.min(limit, 32) / 2);
  };
  const bad = fc.array(
    fc.nat(7).map((it) => it === 0),
    { maxLength: 70, size: "max" },
  );
  await fc.assert(fc.asyncProperty(bad, fc.integer({ min: 1, max: 40 }), failures, holds), { seed: 19 });
});

test("an outage of any length, at any point, costs no text its vector", async () => {
  const holds = async (count, from, length, failure) => {
    const send = sender((batch, at) => (batch.length > 10 || (at >= from && at < from + length)) && failure);
    const vectors = await new Batches().vectorsOf(texts(count), send).catch((error) => [error]);
    expect(vectors).not.toContain(undefined);
  };
  const property = fc.asyncProperty(fc.integer({ min: 1, max: 32 }), fc.nat(8), fc.nat(20), failures, holds);
  await fc.assert(property, { seed: 19, numRuns: 1000 });
});

test.each([REFUSED, FAILED])("a service at which every other request is $message loses no text", async (failure) => {
  const vectors = await new Batches().vectorsOf(
    texts(1),
    sender((_, at) => at % 2 === 0 && failure),
  );
  expect(vectors).toEqual([Float32Array.of(0)]);
});

test("a cache in front of a service that is down does not pass for the service", async () => {
  const [batches, cached] = [new Batches(), new Set()];
  await batches.vectorsOf(
    texts(1),
    sender(([text]) => (text === "text 0" ? FAILED : void cached.add(text))),
  );
  await expect(
    batches.vectorsOf(
      texts(2),
      sender(([text]) => !cached.has(text) && FAILED),
    ),
  ).rejects.toBe(FAILED);
});

test("a passing failure does not make batches smaller", async () => {
  const batches = new Batches();
  await batches.vectorsOf(
    texts(32),
    sender((_, at) => at === 0 && FAILED),
  );
  expect(batches.size).toBe(32);
});

test.each([REFUSED, FAILED])("a text that is $message for its length is cut, also one of emoji", async (failure) => {
  const send = sender(([text]) => text.length > 400 && failure);
  expect(await new Batches().vectorsOf([`7${"😀".repeat(340)}`], send)).toEqual([Float32Array.of(7)]);
});
