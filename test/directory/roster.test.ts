import fc from "fast-check";
import { expect, test } from "vitest";
import { toMembers } from "../../src/directory/roster.ts";

const listed = (created_at) => toMembers([{ uid: "ann", name: "Ann", role: 0, robot: 0, created_at }]).get("ann");

test("a join time is read in each spelling and zone, and without a zone as UTC", () => {
  const zone = fc.oneof(fc.constantFrom("", "Z"), fc.integer({ min: -48, max: 56 }));
  const spelling = fc.record({
    zone,
    between: fc.constantFrom("T", " "),
    fraction: fc.constantFrom("", ".5", ".123456"),
  });
  fc.assert(
    fc.property(fc.integer({ min: 1, max: 2 ** 31 }), spelling, (joinedAt, { zone, between, fraction }) => {
      const clock = (seconds) => new Date(seconds * 1000).toISOString().slice(0, 19);
      const zoneOffset = typeof zone === "number" ? zone * 900 : 0;
      const label =
        typeof zone === "number" ? (zone < 0 ? "-" : "+") + clock(Math.abs(zoneOffset)).slice(11, 16) : zone;
      const time = clock(joinedAt + zoneOffset).replace("T", between) + fraction + label;
      expect(listed(time)).toMatchObject({ joinedAt, zoneOffset });
    }),
  );
});

test.each([undefined, "", "soon", "0001-01-01T00:00:00Z", "0001-01-01 00:00:00+08:00", "0001-01-01 00:00:00"])(
  "%j is a join time that is not known",
  (time) => expect(listed(time).joinedAt).toBeUndefined(),
);
