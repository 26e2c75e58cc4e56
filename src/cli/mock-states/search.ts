import { PayloadType } from "../../client/payloads/payload.ts";
import type { searchStates as known } from "../verify-states/search.ts";
import { type MockState, type MockStates, withFeatures } from "./state.ts";

function indexed(content: string | object): MockState {
  return (stage) => {
    stage.fake.setFeatures({ search: "on" });
    return stage.message("olga", content);
  };
}

export const searchStates: MockStates<typeof known> = {
  "search is on": withFeatures({ search: "on" }),
  "search is off": withFeatures({ search: "disabled" }),
  "the search index is down": withFeatures({ search: "down" }),
  "an indexed message": indexed("hello"),
  "an indexed file": indexed({ type: PayloadType.FILE, url: "file/preview/a.pdf", name: "a.pdf", size: 1 }),
  "an indexed image": indexed({ type: PayloadType.IMAGE, url: "file/preview/a.png", width: 1, height: 1 }),
  "one indexed message says quokka": indexed("I saw a quokka today"),
  "a bot over its search limit"(stage) {
    stage.fake.setFeatures({ search: "on" });
    return stage.exhaust("search");
  },
};
