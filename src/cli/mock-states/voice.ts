import type { voiceStates as known } from "../verify-states/voice.ts";
import { type MockStates, withFeatures } from "./state.ts";

const CONTEXT = "Kafka, PostgreSQL";

export const voiceStates: MockStates<typeof known> = {
  "voice context is on": withFeatures({ speech: true }),
  "a voice context that may be replaced": withFeatures({ speech: true }),
  async "a voice context that was just written"({ fake, client }) {
    fake.setFeatures({ speech: true });
    await client.voice.writeContext(CONTEXT);
    return { content: CONTEXT };
  },
  "a speech service": withFeatures({ speech: true }),
};
