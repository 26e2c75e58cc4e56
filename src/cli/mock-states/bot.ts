import type { botStates as known } from "../verify-states/bot.ts";
import { holdsAlready, type MockStates, newBot, withFeatures } from "./state.ts";

export const botStates: MockStates<typeof known> = {
  "the current generation": holdsAlready,
  "a bot whose socket may be kicked": holdsAlready,
  "a bot whose commands may be replaced": holdsAlready,
  "a friend who may be written to": ({ fake }) => ({ peerUid: "bob", spaceId: fake.spaceId }),
  "a bot over its rate limit": (stage) => stage.exhaust("bot"),
  "cards are on": withFeatures({ cards: true }),
  "cards are off": withFeatures({ cards: false }),
  "storage presigns uploads": holdsAlready,
  "storage is Tencent COS": withFeatures({ cos: true }),
  "storage is not Tencent COS": withFeatures({ cos: false }),
  "a bot with a persona": ({ fake, bot }) => fake.grantPersona("olga", { bot }),
  "a bot with no persona": newBot,
  "a secret of the bot's owner"(stage) {
    const [secretName, secretValue] = [`key${stage.nextId()}`, "open sesame"];
    stage.fake.addSecret("olga", secretName, secretValue);
    return { secretName, secretValue };
  },
  "two secrets with like names"(stage) {
    const secretName = `key${stage.nextId()}`;
    for (const ending of ["one", "two"]) stage.fake.addSecret("olga", `${secretName} ${ending}`, ending);
    return { secretName };
  },
};
