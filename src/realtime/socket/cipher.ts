import {
  createCipheriv,
  createDecipheriv,
  createHash,
  createPrivateKey,
  createPublicKey,
  type Decipheriv,
  diffieHellman,
  type KeyObject,
  randomBytes,
} from "node:crypto";
import { brokenFrame, type RecvPacket } from "./protocol.ts";

// node:crypto takes X25519 keys in DER, which is a fixed prefix and then the raw 32 bytes.
const PRIVATE_KEY_PREFIX = Buffer.from("302e020100300506032b656e04220420", "hex");
const PUBLIC_KEY_PREFIX = Buffer.from("302a300506032b656e032100", "hex");
const ALGORITHM = "aes-128-cbc";
const BLOCK = 16;

type SignedFields = Omit<RecvPacket, "type" | "flags" | "setting" | "msgKey" | "expire">;

function md5(text: string): string {
  return createHash("md5").update(text).digest("hex");
}

/** One side of a connection's X25519 exchange. Nothing authenticates the other side: only TLS protects the socket. */
export class KeyExchange {
  /** Raw, in base64, as CONNECT and CONNACK carry it. */
  readonly publicKey: string;
  readonly #privateKey: KeyObject;

  constructor(rawPrivateKey: Buffer = randomBytes(32)) {
    const key = Buffer.concat([PRIVATE_KEY_PREFIX, rawPrivateKey]);
    this.#privateKey = createPrivateKey({ key, format: "der", type: "pkcs8" });
    const der = createPublicKey(this.#privateKey).export({ format: "der", type: "spki" });
    this.publicKey = der.subarray(PUBLIC_KEY_PREFIX.length).toString("base64");
  }

  /** The cipher that both sides share, from the other side's public key and the CONNACK's 16-byte salt. */
  agree(peerKey: string, salt: string): Cipher {
    try {
      const key = Buffer.concat([PUBLIC_KEY_PREFIX, Buffer.from(peerKey, "base64")]);
      const publicKey = createPublicKey({ key, format: "der", type: "spki" });
      const secret = diffieHellman({ privateKey: this.#privateKey, publicKey });
      return new Cipher(md5(secret.toString("base64")).slice(0, BLOCK), salt);
    } catch (cause) {
      throw brokenFrame("the handshake's key or salt is unusable", cause);
    }
  }
}

/** A connection's payload encryption: AES-128-CBC with PKCS#7, as base64 text. */
export class Cipher {
  readonly #key: Buffer;
  readonly #iv: Buffer;
  readonly #decipher: Decipheriv;

  constructor(key: string, iv: string) {
    this.#key = Buffer.from(key);
    this.#iv = Buffer.from(iv);
    this.#decipher = createDecipheriv(ALGORITHM, this.#key, this.#iv).setAutoPadding(false);
  }

  encrypt(plaintext: string): string {
    const cipher = createCipheriv(ALGORITHM, this.#key, this.#iv);
    return Buffer.concat([cipher.update(plaintext), cipher.final()]).toString("base64");
  }

  decrypt(payload: string): string {
    // Making a decipher costs more than a short message does. CBC chains each block to the one before it, so one
    // decipher serves every message if the IV goes in first as a block of its own.
    const input = Buffer.allocUnsafe(BLOCK + Math.ceil(payload.length * 0.75));
    input.set(this.#iv);
    const size = input.write(payload, BLOCK, "base64");
    if (size === 0 || size % BLOCK !== 0) throw brokenFrame("its payload is not whole AES blocks in base64");
    const plain = this.#decipher.update(input.subarray(0, BLOCK + size));
    const padding = plain.readUInt8(plain.length - 1);
    let isPadded = padding >= 1 && padding <= BLOCK;
    for (let index = 2; isPadded && index <= padding; index++) isPadded = plain[plain.length - index] === padding;
    if (!isPadded) throw brokenFrame("its payload does not decrypt with this connection's key");
    return plain.toString("utf8", BLOCK, plain.length - padding);
  }

  /** The checksum that a server puts in a RECV. The client skips it: it proves nothing and halves the throughput. */
  msgKey({
    messageId,
    messageSeq,
    clientMsgNo,
    timestamp,
    fromUid,
    channelId,
    channelType,
    payload,
  }: SignedFields): string {
    const fields = [messageId, messageSeq, clientMsgNo, timestamp, fromUid, channelId, channelType, payload];
    return md5(this.encrypt(fields.join("")));
  }
}
