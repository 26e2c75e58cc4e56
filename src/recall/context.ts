import { setMaxListeners } from "node:events";
import type { DmworkClient } from "../client/client.ts";
import type { MediaBase } from "../client/media-url.ts";
import { Access } from "./access.ts";
import { AuditLog, type AuditRecord } from "./audit.ts";
import { Cleared } from "./cleared.ts";
import type { Environment } from "./environment.ts";
import { JoinTimes } from "./join-times.ts";
import { Membership } from "./membership.ts";
import { Names } from "./names.ts";
import { OptOuts } from "./opt-outs.ts";
import type { RecallSettings } from "./options.ts";
import { Recalled } from "./recalled.ts";
import { SearchState } from "./search/state.ts";
import { Spaces } from "./spaces.ts";
import { Visibility } from "./visibility.ts";

/** One account's recall state, shared by reading, searching, sending and management. */
export class RecallContext implements Environment {
  readonly settings: RecallSettings;
  readonly client: DmworkClient;
  readonly signal: AbortSignal;
  readonly stateDir: string | undefined;
  readonly mediaBase: MediaBase;
  readonly membership: Membership;
  readonly optOuts: OptOuts;
  readonly recalled: Recalled;
  readonly cleared: Cleared;
  readonly visibility: Visibility;
  readonly spaces: Spaces;
  readonly names: Names;
  readonly access: Access;
  readonly search: SearchState;
  readonly #closing = new AbortController();
  readonly #auditLog: AuditLog | undefined;

  constructor(settings: RecallSettings) {
    this.settings = settings;
    this.client = settings.client;
    this.signal = this.#closing.signal;
    setMaxListeners(0, this.signal);
    this.stateDir = settings.stateDir;
    this.mediaBase = { apiUrl: this.client.apiUrl, cdnUrl: settings.cdnUrl };
    this.membership = new Membership(this.client, this.signal);
    this.optOuts = new OptOuts(this);
    this.recalled = new Recalled(this, this.membership);
    this.names = new Names(this);
    this.cleared = new Cleared(this, this.membership);
    this.visibility = new Visibility(this.recalled, this.cleared);
    this.spaces = new Spaces(this.client, this.membership.groups);
    const { membership, spaces, optOuts, visibility, signal, onError } = this;
    const joinTimes = new JoinTimes(this.client, signal);
    this.access = new Access({ membership, spaces, joinTimes, optOuts, visibility, signal, onError });
    this.search = new SearchState(this);
    this.#auditLog = this.stateDir === undefined ? undefined : new AuditLog(this.stateDir);
  }

  get ownerUid(): string | undefined {
    return this.settings.ownerUid ?? this.client.registration?.owner_uid;
  }

  get botId(): string | undefined {
    return this.settings.botId ?? this.client.registration?.robot_id;
  }

  readonly onError = (error: unknown): void => {
    if (!this.signal.aborted) this.settings.onError?.(error);
  };

  /** The file comes first, so that the log line never says "allowed" of an answer that the file then stopped. */
  async audit(record: AuditRecord): Promise<void> {
    try {
      this.#auditLog?.write(record);
    } catch (error) {
      if (record.result === "allowed") throw error;
      this.onError(error);
    }
    await this.settings.audit?.(record);
  }

  /** The index takes a moment longer to close: `search.close()` waits for that. */
  close(): void {
    this.recalled.close();
    this.cleared.close();
    this.optOuts.close();
    this.#closing.abort(new Error("This recall is closed."));
    void this.search.close();
  }
}
