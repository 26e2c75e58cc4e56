import { setMaxListeners } from "node:events";
import { AuditedCalls } from "../access/audited-call.ts";
import { Access } from "../access/check.ts";
import { isPersonaCopy } from "../client/authorship.ts";
import type { Message } from "../client/message.ts";
import { Directory } from "../directory/directory.ts";
import type { BotIdentity, Environment } from "../directory/environment.ts";
import { DEFAULT_RESULT_SIZE } from "../util/result-size.ts";
import { OpenedFiles } from "../history/opened-files.ts";
import type { Sources } from "../history/sources.ts";
import { SearchService } from "../search/service.ts";
import { Zone } from "../util/dates/zone.ts";
import { Recurring } from "../util/recurring.ts";
import type { RecallSettings } from "./options.ts";

/** One account's recall, put together. Only the entry files of this folder hold it whole. */
export interface Parts {
  settings: RecallSettings;
  sources: Sources;
  calls: AuditedCalls;
  search: SearchService;
  openedFiles: OpenedFiles;
  /** Resolves when what the message causes is done, such as checking a revocation. */
  observe: (message: Message) => Promise<void>;
  close: () => Promise<void>;
}

/** Builds each layer on the one below: the directory, then access, then search. */
export function assemble(settings: RecallSettings): Parts {
  const { client, stateDir, cdnUrl } = settings;
  const closing = new AbortController();
  const { signal } = closing;
  setMaxListeners(0, signal);
  const environment: Environment = {
    client,
    signal,
    onError(error) {
      if (!signal.aborted) settings.onError?.(error);
    },
  };
  const identity: BotIdentity = {
    get botId() {
      return settings.botId ?? client.registration?.robot_id;
    },
    get ownerUid() {
      return settings.ownerUid ?? client.registration?.owner_uid;
    },
  };

  const directory = new Directory(environment);
  const access = new Access(environment, directory, { rules: settings, identity, stateDir });
  const calls = new AuditedCalls(environment, identity, directory.groups, {
    ...settings,
    defaultResultSize: DEFAULT_RESULT_SIZE,
  });
  const zone = new Zone(settings.search.timeZone);
  const sources: Sources = { ...environment, directory, access, zone, mediaBase: { apiUrl: client.apiUrl, cdnUrl } };
  const search = new SearchService(sources, settings.search, stateDir, { settings, lull: () => calls.lull() });
  if (settings.preload) {
    directory.members.loadAll().then(([error]) => error && environment.onError(error), environment.onError);
    new Recurring(signal, () => directory.members.refreshOldest()).wake();
    search.start();
  }

  return {
    settings,
    sources,
    calls,
    search,
    openedFiles: new OpenedFiles(access, signal),
    async observe(message) {
      // A persona copy is no part of the grantor's DM, and a command in it is not the grantor's.
      if (isPersonaCopy(message)) return;
      directory.observe(message);
      await Promise.all([access.observe(message), search.observe(message)]);
    },
    close() {
      access.close();
      closing.abort(new Error("This recall is closed."));
      return search.close();
    },
  };
}
