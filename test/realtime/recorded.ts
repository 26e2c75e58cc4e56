import { readFileSync } from "node:fs";
import { PacketDecoder } from "../../src/realtime/socket/protocol.ts";

/** Whole connections to the real server, each frame with its bytes and the fields that they stand for. */
export const connections = JSON.parse(readFileSync(new URL("../recordings/socket.json", import.meta.url), "utf8")).map(
  (connection) => ({
    ...connection,
    frames: connection.frames
      .filter((frame) => frame.hex)
      .map((frame) => ({ dir: frame.dir, bytes: Buffer.from(frame.hex, "hex"), fields: frame.packets[0] })),
  }),
);

export function decodeAll(...chunks) {
  const packets = [];
  const decoder = new PacketDecoder((packet) => packets.push(packet));
  for (const chunk of chunks) decoder.push(chunk);
  return packets;
}
