import { randomUUID } from "node:crypto";
import { mkdir, mkdtemp, readFile, rename, rm, writeFile } from "node:fs/promises";
import { homedir, tmpdir } from "node:os";
import { delimiter, dirname, join } from "node:path";
import { z } from "zod";
import { Child, type Finished, run, succeeded } from "./child.ts";
import { eventually, freePort, serve, type Served } from "./loopback.ts";
import { ScriptedModel } from "./model.ts";
import { PROJECT_ROOT, unpack } from "./pack.ts";

export const OPENCLAW: string = join(PROJECT_ROOT, "node_modules/.bin/openclaw");
const COMPILE_CACHE = join(PROJECT_ROOT, "node_modules/.cache/openclaw");
/** What npm needs for the plugin's dependencies. Nothing else is passed on, so no real key reaches the host. */
const PASSED_ON =
  /^(npm_config_(registry|cache|userconfig|cafile)|https?_proxy|no_proxy|node_extra_ca_certs|lang|tz)$/i;

/** For `channels.dmwork`. On a busy machine any turn can be slow enough for a progress message, which no test expects. */
export const NO_PROGRESS = { progressAfterMs: 0 };

/**
 * For `env`. Without its own sixty plugins, the host starts and runs a command about a tenth sooner. They bring tools,
 * so the gateway that tests which tools a sender gets keeps them.
 */
export const NO_OTHER_PLUGINS = { OPENCLAW_DISABLE_BUNDLED_PLUGINS: "1" };

type Config = Record<string, unknown>;
const configSchema = z.record(z.string(), z.unknown());

/** Objects merge key by key, and `undefined` removes a key. */
function merged(base: unknown, patch: unknown): unknown {
  const [from, changes] = [configSchema.safeParse(base).data, configSchema.safeParse(patch).data];
  if (!from || !changes) return patch;
  return {
    ...from,
    ...Object.fromEntries(Object.entries(changes).map(([key, value]) => [key, merged(from[key], value)])),
  };
}

/** A real OpenClaw gateway on loopback, in a temporary folder, with the packed plugin and a scripted model. */
export class Gateway {
  readonly model = new ScriptedModel();
  readonly stateDir: string;
  readonly workspace: string;
  /** The host's environment. Change it before `start`. */
  readonly env: NodeJS.ProcessEnv;
  readonly #folder: string;
  readonly #runs: Child[] = [];
  #port = 0;
  #deadEnd: Served | undefined;

  /** Installs the plugin with the host's own command, as an operator does. The gateway is not started yet. */
  static install(tarball: string): Promise<Gateway> {
    return Gateway.#prepared(async (gateway) => {
      const flags = ["--force", "--accept-capabilities"];
      succeeded("Installing the plugin", await gateway.cli("plugins", "install", tarball, ...flags));
    });
  }

  /** Leaves the files and the config that `install` leaves, in a tenth of the time, for tests that are not about installing. */
  static unpack(tarball: string): Promise<Gateway> {
    return Gateway.#prepared(async (gateway) => {
      await unpack(tarball, join(gateway.stateDir, "extensions/dmwork"));
      await gateway.configure({ plugins: { entries: { dmwork: { enabled: true } } } });
    });
  }

  static async #prepared(addPlugin: (gateway: Gateway) => Promise<void>): Promise<Gateway> {
    const gateway = new Gateway(await mkdtemp(join(tmpdir(), "dmwork-host-")));
    try {
      await gateway.#prepare();
      await addPlugin(gateway);
      await gateway.#keepToLoopback();
      return gateway;
    } catch (error) {
      await gateway.close();
      throw error;
    }
  }

  private constructor(folder: string) {
    this.#folder = folder;
    this.stateDir = join(folder, "state");
    this.workspace = join(folder, "workspace");
    this.env = {
      npm_config_cache: join(homedir(), ".npm"),
      npm_config_userconfig: join(homedir(), ".npmrc"),
      ...Object.fromEntries(Object.entries(process.env).filter(([name]) => PASSED_ON.test(name))),
      PATH: [dirname(process.execPath), process.env["PATH"]].join(delimiter),
      HOME: join(folder, "home"),
      TMPDIR: join(folder, "tmp"),
      OPENCLAW_STATE_DIR: this.stateDir,
      // Without a shared cache, each gateway, and each of its threads, would compile the host again.
      NODE_COMPILE_CACHE: COMPILE_CACHE,
      // The host would otherwise start a second process, only to move that cache into a subfolder.
      OPENCLAW_PACKAGED_COMPILE_CACHE_RESPAWNED: "1",
      NODE_OPTIONS: `--import=${new URL("remember-imports.ts", import.meta.url).href}`,
      // A recording of each run, for the host's own support bundles.
      OPENCLAW_TRAJECTORY: "0",
      NO_COLOR: "1",
      DO_NOT_TRACK: "1",
      ...Object.fromEntries(
        ["NO_AUTO_UPDATE", "NO_RESPAWN", "OFFLINE", "DISABLE_BONJOUR"].map((name) => [`OPENCLAW_${name}`, "1"]),
      ),
    };
  }

  get configPath(): string {
    return join(this.stateDir, "openclaw.json");
  }

  /** Everything that the gateway has printed, over all its runs. */
  get log(): string {
    return this.#runs.map(({ output }) => output).join("");
  }

  /** Runs `openclaw` with these arguments. A failing command resolves too. */
  cli(...args: string[]): Promise<Finished> {
    return run(OPENCLAW, args, { cwd: this.#folder, env: this.env });
  }

  async readConfig(): Promise<Config> {
    return configSchema.parse(JSON.parse(await readFile(this.configPath, "utf8")));
  }

  /** Merges into the config file. A running gateway notices by itself. */
  async configure(patch: Config): Promise<void> {
    const config = merged(await this.readConfig().catch(() => ({})), patch);
    await writeFile(`${this.configPath}.new`, JSON.stringify(config, null, 2), { mode: 0o600 });
    await rename(`${this.configPath}.new`, this.configPath);
  }

  async start(): Promise<void> {
    const child = new Child(OPENCLAW, ["gateway", "run"], { cwd: this.#folder, env: this.env });
    this.#runs.push(child);
    const isReady = async (): Promise<boolean> => {
      if (!child.running) throw new Error(`The gateway ended while starting:\n${child.output}`);
      const response = await fetch(`http://127.0.0.1:${this.#port}/healthz`).catch(() => undefined);
      return response?.ok === true && /\bready\b/.test(child.output);
    };
    await eventually("the gateway to start", isReady, 300_000);
  }

  /** Waits until the latest run has connected these accounts. */
  async connected(...accountIds: string[]): Promise<void> {
    const has = (id: string): boolean => this.#runs.at(-1)?.output.includes(`account ${id}: connected`) === true;
    await eventually(`accounts ${accountIds.join(", ")} to connect`, () => accountIds.every(has)).catch(
      (error: unknown) => {
        throw new Error(`${String(error)}\n${this.log}`);
      },
    );
  }

  async stop(signal?: "SIGTERM" | "SIGKILL"): Promise<void> {
    await this.#runs.at(-1)?.stop(signal);
  }

  async close(): Promise<void> {
    await this.stop("SIGKILL");
    await Promise.all([this.model.close(), this.#deadEnd?.close()]);
    await rm(this.#folder, { recursive: true, force: true, maxRetries: 5 });
  }

  async #prepare(): Promise<void> {
    for (const name of ["state", "home", "tmp", "workspace"]) await mkdir(join(this.#folder, name), { mode: 0o700 });
    await this.model.start();
    this.#port = await freePort();
    const model = { id: "model", name: "Scripted", contextWindow: 200_000, maxTokens: 8192, input: ["text", "image"] };
    await this.configure({
      gateway: {
        mode: "local",
        bind: "loopback",
        port: this.#port,
        auth: { mode: "token", token: randomUUID() },
        controlUi: { enabled: false },
      },
      agents: {
        defaults: {
          model: { primary: "scripted/model" },
          workspace: this.workspace,
          skipBootstrap: true,
          // The host stores its list of skills with the session, and rewrites that several times in each turn.
          skills: [],
          heartbeat: { every: "0m" },
        },
      },
      models: {
        catalogRefresh: { enabled: false },
        providers: {
          scripted: { api: "openai-completions", baseUrl: this.model.url, apiKey: "none", models: [model] },
        },
      },
      // Pruning old sessions starts several threads, and a test's sessions are never old.
      session: { maintenance: { mode: "warn", maxDiskBytes: false } },
      logging: { file: join(this.#folder, "gateway.log") },
      skills: { load: { watch: false } },
      memory: { search: { provider: "none" } },
      discovery: { mdns: { mode: "off" } },
      telemetry: { enabled: false },
      update: { checkOnStart: false },
    });
  }

  /** The host fetches a plugin catalog and has no switch for that, so what is not for loopback ends at a proxy that refuses. */
  async #keepToLoopback(): Promise<void> {
    this.#deadEnd = await serve((_request, response) => response.writeHead(403).end());
    this.#deadEnd.server.on("connect", (_request, socket) => socket.destroy());
    await this.configure({ proxy: { proxyUrl: this.#deadEnd.url } });
  }
}
