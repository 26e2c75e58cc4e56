import fc from "fast-check";
import { describe, expect, it } from "vitest";
import { Cipher } from "../../../src/realtime/socket/cipher.ts";
import { encodePacket, MAX_FRAME_BYTES, PacketDecoder } from "../../../src/realtime/socket/protocol.ts";
import { connections, decodeAll } from "../recorded.ts";

const frames = connections.flatMap((connection) => connection.frames.map((frame) => frame.bytes));
const shortFrames = frames.filter((bytes) => bytes.length < 1000);
const hex = (text) => Buffer.from(text, "hex");

function cut(bytes, points) {
  const edges = [0, ...points.map((point) => point % (bytes.length + 1)).sort((a, b) => a - b), bytes.length];
  return edges.slice(1).map((end, index) => bytes.subarray(edges[index], end));
}

function outcomeOf(chunks) {
  const packets = [];
  const decoder = new PacketDecoder((packet) => packets.push(packet));
  try {
    for (const chunk of chunks) decoder.push(chunk);
    return { packets, code: "none" };
  } catch (error) {
    return { packets, code: error.code };
  }
}

describe.each(connections)("the recorded connection $name", ({ frames, aesKey, aesIv }) => {
  const recorded = frames.map(({ bytes, fields }) => {
    const packet = Object.fromEntries(Object.entries(fields).filter(([key]) => !/^(plaintext|hasServer)/.test(key)));
    if (packet.type !== "RECV") return { bytes, packet };
    // The 200 KB text is recorded as a hash, which the cipher's tests check.
    const cipher = new Cipher(aesKey, aesIv);
    const plaintext = fields.plaintext ?? cipher.decrypt(decodeAll(bytes)[0].payload);
    return { bytes, packet: { ...packet, payload: cipher.encrypt(plaintext) } };
  });
  const stream = Buffer.concat(recorded.map(({ bytes }) => bytes));
  const packets = recorded.map(({ packet }) => packet);

  it("decodes to the recorded fields", () => {
    for (const { bytes, packet } of recorded) expect(decodeAll(bytes)).toEqual([packet]);
  });

  it("encodes to the recorded bytes", () => {
    for (const { bytes, packet } of recorded) expect(encodePacket(packet).toString("hex")).toBe(bytes.toString("hex"));
  });

  it("decodes when joined into one chunk, and a byte at a time", () => {
    expect(decodeAll(stream)).toEqual(packets);
    expect(outcomeOf(Array.from(stream, (_, at) => stream.subarray(at, at + 1))).packets).toEqual(packets);
  });

  it("decodes wherever it is cut", () => {
    fc.assert(
      fc.property(fc.array(fc.nat(), { maxLength: 30 }), (points) => {
        expect(decodeAll(...cut(stream, points))).toEqual(packets);
      }),
      { numRuns: 20 },
    );
  });
});

describe("the codec", () => {
  it("is pinned by recordings of every packet type", () => {
    const types = new Set(decodeAll(...frames).map((packet) => packet.type));
    expect(types).toEqual(new Set(["CONNACK", "CONNECT", "DISCONNECT", "PING", "PONG", "RECV", "RECVACK"]));
  });

  it("reads a CONNACK without a server version", () => {
    const packet = { type: "CONNACK", timeDiff: "-5", reasonCode: 2, serverKey: "", salt: "", nodeId: "0" };
    expect(encodePacket(packet)[0]).toBe(0x20);
    expect(decodeAll(encodePacket(packet))).toEqual([packet]);
  });

  it("keeps every 64-bit id, and any text at any length", () => {
    const sample = decodeAll(...shortFrames).find((packet) => packet.type === "RECV");
    const id = fc.bigInt(-(2n ** 63n), 2n ** 63n - 1n).map(String);
    fc.assert(
      fc.property(id, fc.string({ unit: "grapheme" }), fc.nat(20_000), (messageId, fromUid, size) => {
        const packet = { ...sample, messageId, fromUid, payload: "A".repeat(size) };
        expect(decodeAll(encodePacket(packet))).toEqual([packet]);
      }),
    );
  });

  it("skips a packet that is the protocol's but not a bot's", () => {
    expect(decodeAll(hex("c003010203" + "80"))).toEqual([{ type: "PONG" }]);
  });

  it.each([
    ["an unknown type", "f000", /15 is not a packet type/],
    ["a field longer than its packet", "90040c00ff41" + "80".repeat(300), /runs past the end.*type 9/],
    ["an empty RECV", "5000", /runs past the end.*type 5/],
    ["a length over the limit, before any of the body", "5081808002", /over the limit of 4194304 bytes/],
    ["a length that never ends", "5080808080", /over the limit/],
  ])("names the fault in %s", (_, bytes, message) => {
    expect(() => decodeAll(hex(bytes))).toThrow(message);
    expect(outcomeOf([hex("80" + bytes)])).toEqual({ packets: [{ type: "PONG" }], code: "bad_frame" });
  });

  it("refuses to encode a packet over the limit", () => {
    const sample = decodeAll(...shortFrames).find((packet) => packet.type === "RECV");
    expect(() => encodePacket({ ...sample, payload: "A".repeat(MAX_FRAME_BYTES) })).toThrow(/at most/);
  });

  it("gives packets or bad_frame for any bytes, the same however they are cut", () => {
    const damaged = fc
      .tuple(fc.array(fc.constantFrom(...shortFrames), { minLength: 1 }), fc.array(fc.tuple(fc.nat(), fc.nat(255))))
      .map(([parts, edits]) => {
        const bytes = Buffer.concat(parts);
        for (const [at, value] of edits) bytes[at % bytes.length] = value;
        return bytes;
      });
    const noise = fc.uint8Array({ maxLength: 300, size: "max" }).map((bytes) => Buffer.from(bytes));
    fc.assert(
      fc.property(fc.oneof(damaged, noise), fc.array(fc.nat()), (bytes, points) => {
        const whole = outcomeOf([bytes]);
        expect(["none", "bad_frame"]).toContain(whole.code);
        expect(outcomeOf(cut(bytes, points))).toEqual(whole);
      }),
      { numRuns: 1000 },
    );
  });
});
