import { isLargePayload, UNCUT_LENGTH } from "../../chat/compose.ts";
import { withImagesAsLinks } from "../../chat/images.ts";
import { SOURCES_FIELD } from "../../client/payloads/asides.ts";
import { type ForwardPayload, PayloadType } from "../../client/payloads/payload.ts";
import { ChannelType } from "../../client/target.ts";
import type { Source } from "../../history/cited.ts";
import { shorterThenFewer } from "../../util/result-size.ts";
import { clip } from "../../util/text.ts";

/** Long texts are cut to the first of these lengths at which all fit. */
const LENGTHS = [UNCUT_LENGTH, 3000, 2000, 1400, 1000, 700, 500, 350, 250, 170, 120, 80];

type Copied = Source & Required<Pick<Source, "copy">>;

function payloadOf(sources: readonly Copied[], length: number): ForwardPayload {
  const users = [...new Map(sources.map(({ from_uid: uid, from: name }) => [uid, { uid, name }])).values()];
  const msgs = sources.map(({ message_id, from_uid, timestamp, copy }) => {
    // The app would load a Markdown image as soon as the forward is opened. A cut can make one, so it comes first.
    const payload =
      copy.type === PayloadType.TEXT
        ? { ...copy, content: withImagesAsLinks(clip(copy.content, length)).text }
        : { ...copy, caption: copy.caption && withImagesAsLinks(clip(copy.caption, length)).text };
    return { message_id, from_uid, timestamp: timestamp / 1000, payload };
  });
  const marks = { channel_type: ChannelType.GROUP, [SOURCES_FIELD]: true };
  return { type: PayloadType.FORWARD, ...marks, users, msgs };
}

/** The originals as one merged forward, small enough that no server cuts it. If even short texts do not fit, the last are left out. */
export function forwardOf(sources: readonly Source[]): ForwardPayload | undefined {
  const copied = sources.filter((it): it is Copied => it.copy !== undefined);
  for (const { count, length } of shorterThenFewer(copied.length, LENGTHS)) {
    const payload = payloadOf(copied.slice(0, count), length);
    if (!isLargePayload(payload)) return payload;
  }
  return undefined;
}
