import { botContracts } from "./bot.ts";
import { cardContracts } from "./cards.ts";
import type { Contract } from "./contract.ts";
import { fileContracts } from "./files.ts";
import { groupContracts } from "./groups.ts";
import { historyContracts } from "./history.ts";
import { laterContracts } from "./later.ts";
import { messageContracts } from "./messages.ts";
import { olderContracts } from "./older.ts";
import { searchContracts } from "./search.ts";
import { threadContracts } from "./threads.ts";
import { voiceContracts } from "./voice.ts";
import { webhookContracts } from "./webhooks.ts";

export const CONTRACTS: Contract[] = [...botContracts, ...cardContracts, ...fileContracts, ...groupContracts, ...historyContracts, ...laterContracts, ...messageContracts, ...olderContracts, ...searchContracts, ...threadContracts, ...voiceContracts, ...webhookContracts];
