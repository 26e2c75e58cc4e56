import { silence } from "../../../src/cli/verify-states/voice.ts";
import { LABEL } from "../../../src/cli/verify-states/workshop.ts";
import { type Contract, done, echoed, EXAMPLE, like } from "./contract.ts";

const audio = { name: "silence.wav", type: "audio/wav", data: silence() };

export const voiceContracts: Contract[] = [
  {
    operation: "getVoiceContext",
    description: "the voice context says whether there is one",
    given: ["voice context is on"],
    response: { body: { has_context: like(false), context: like("") } },
    call: (client) => client.voice.readContext(),
    outcome: { gives: { has_context: false } },
  },
  {
    operation: "getVoiceContext",
    description: "the voice context is read back as it was written",
    given: ["voice context is on", "a voice context that was just written"],
    response: { body: { has_context: true, context: echoed("content") } },
    call: (client) => client.voice.readContext(),
    outcome: { gives: { context: EXAMPLE.content } },
  },
  {
    operation: "updateVoiceContext",
    description: "the voice context is replaced",
    given: ["voice context is on", "a voice context that may be replaced"],
    request: { body: { context: LABEL } },
    call: (client) => client.voice.writeContext(LABEL),
    ...done,
  },
  {
    operation: "deleteVoiceContext",
    description: "the voice context is deleted",
    given: ["voice context is on", "a voice context that may be replaced"],
    call: (client) => client.voice.deleteContext(),
    ...done,
  },
  {
    operation: "transcribe",
    description: "a recording comes back as text",
    given: ["a speech service"],
    request: { file: { field: "audio", ...audio } },
    response: { body: { text: like("hello") } },
    call: (client) => client.voice.transcribe({ name: audio.name, data: new Blob([audio.data], audio) }),
    outcome: { gives: { text: "hello" } },
  },
];
