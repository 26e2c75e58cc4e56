import { isLoopbackHost } from "openclaw/plugin-sdk/gateway-runtime";
import { describeError } from "../../client/errors.ts";
import { EmbeddingModel } from "../../recall/internal.ts";
import { keepsIndex } from "../../recall/options.ts";
import type { Account } from "../config/accounts.ts";
import { embeddingsOf } from "../config/embeddings.ts";
import { fault, type Finding, fine } from "./finding.ts";
import { checkCleartext } from "./settings.ts";

const CHECK_MS = 20_000;

const UNUSED = fault(
  "warn",
  "embeddings",
  {
    zh: "search.embeddings 不会生效：向量保存在本地索引中，而当前的 search.backend 不建索引。",
    en: "search.embeddings has no effect: vectors are kept in the local index, and this search.backend keeps none.",
  },
  { zh: '请把 search.backend 设为 "auto" 或 "local"。', en: 'Set search.backend to "auto" or "local".' },
);

function whereTextGoes({ origin, hostname }: URL): Finding {
  const message = {
    zh: `消息文字、发送者的名字和搜索时提的问题会发往 ${origin}。被排除或已退出的群以及仅部分人可见的消息不会发送。`,
    en: `The text of messages, their senders' names and searchers' questions are sent to ${origin}. Excluded and opted-out groups and restricted messages are not.`,
  };
  if (isLoopbackHost(hostname)) return fine("embeddings_destination", message);
  return fault("info", "embeddings_destination", message, {
    zh: "如果聊天内容不能离开本机，请改用本机的服务，或删除 search.embeddings。",
    en: "If chat must not leave this machine, use a service on it, or remove search.embeddings.",
  });
}

/** Tries the embedding service with fixed texts, so no chat is sent. */
export async function checkEmbeddings({ settings: { search } }: Account): Promise<Finding[]> {
  const embeddings = embeddingsOf(search.embeddings);
  const model = EmbeddingModel.of({ embeddings });
  if (!embeddings || !model) return [];
  if (!keepsIndex(search)) return [UNUSED];
  const url = new URL(embeddings.url);
  const service = await model.measure(AbortSignal.timeout(CHECK_MS)).then(
    ({ centre: { length } }) =>
      fine("embeddings", {
        zh: `向量服务正常，${embeddings.model} 的向量有 ${length} 维。`,
        en: `The embedding service answers, and ${embeddings.model} gives vectors of ${length} numbers.`,
      }),
    (error: unknown) =>
      fault(
        "error",
        "embeddings",
        {
          zh: `向量服务 ${url.origin} 不可用，提问只按字面排序：${describeError(error)}`,
          en: `The embedding service fails, so questions are ranked by words alone: ${describeError(error)}`,
        },
        {
          zh: "请确认该服务正在运行，并检查 search.embeddings 的 url、model 和 apiKey。",
          en: "Check that it is running, and the url, model and apiKey of search.embeddings.",
        },
      ),
  );
  return [service, whereTextGoes(url), ...checkCleartext("search.embeddings.url", embeddings.url)];
}
