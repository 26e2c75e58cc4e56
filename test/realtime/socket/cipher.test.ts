import { createHash } from "node:crypto";
import fc from "fast-check";
import { describe, expect, it } from "vitest";
import { Cipher, KeyExchange } from "../../../src/realtime/socket/cipher.ts";
import { connections, decodeAll } from "../recorded.ts";

const SALT = "0123456789abcdef";
const sha256 = (text) => createHash("sha256").update(text).digest("hex");

describe("the cipher", () => {
  it.each(connections.filter((connection) => connection.aesKey))(
    "agrees with the real server in $name",
    ({ frames, clientPrivateKeyHex, aesKey, aesIv }) => {
      const exchange = new KeyExchange(Buffer.from(clientPrivateKeyHex, "hex"));
      const [connect, connack] = frames.map((frame) => frame.fields);
      expect(exchange.publicKey).toBe(connect.clientKey);
      const cipher = exchange.agree(connack.serverKey, connack.salt);
      expect(cipher.encrypt("probe")).toBe(new Cipher(aesKey, aesIv).encrypt("probe"));
      for (const { bytes, fields } of frames.filter((frame) => frame.fields.type === "RECV")) {
        const [packet] = decodeAll(bytes);
        expect(sha256(cipher.decrypt(packet.payload))).toBe(fields.plaintextSha256 ?? sha256(fields.plaintext));
        expect(cipher.msgKey(packet)).toBe(fields.msgKey);
      }
    },
  );

  it("decrypts what the other side encrypts, also after a payload that it refused", () => {
    const [client, server] = [new KeyExchange(), new KeyExchange()];
    const [reader, writer] = [client.agree(server.publicKey, SALT), server.agree(client.publicKey, SALT)];
    fc.assert(
      fc.property(
        fc.string({ unit: "grapheme" }),
        fc.oneof(fc.string(), fc.base64String({ size: "medium" })),
        (text, junk) => {
          try {
            reader.decrypt(junk);
          } catch (error) {
            expect(error.code).toBe("bad_frame");
          }
          expect(reader.decrypt(writer.encrypt(text))).toBe(text);
        },
      ),
    );
  });

  it("refuses a payload made with another key", () => {
    const payload = new Cipher("a".repeat(16), SALT).encrypt("hello");
    expect(() => new Cipher("b".repeat(16), SALT).decrypt(payload)).toThrow(/does not decrypt/);
  });

  it.each([
    ["a short key", "AAAA", SALT],
    ["an all-zero key", Buffer.alloc(32).toString("base64"), SALT],
    ["a short salt", new KeyExchange().publicKey, "salt"],
  ])("refuses %s", (_, key, salt) => {
    expect(() => new KeyExchange().agree(key, salt)).toThrow(/key or salt is unusable/);
  });
});
