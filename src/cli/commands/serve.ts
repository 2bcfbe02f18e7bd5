import { loadProfile } from "../../profile/load.ts";
import { startLiveMachine } from "../../runtime/live/index.ts";
import { isLoopback } from "../../server/http/access.ts";
import { type RunningServer, type ServerOptions, startServer } from "../../server/index.ts";

type Options = ServerOptions & { profile: string; dialect?: string; engine?: "quickjs" | "isolated-vm" };

const SIGNALS = ["SIGINT", "SIGTERM", "SIGHUP"] as const;

function announce(name: string, { host }: Options, { origin, token, jobsFolder }: RunningServer): void {
  console.log(`${origin}/#token=${token}`);
  console.error(`Open that address to operate "${name}". Jobs are kept in ${jobsFolder}. Ctrl-C shuts down.`);
  if (isLoopback(host)) return;
  console.error("warning: other computers can connect, and the connection is not encrypted. Trust the network.");
}

export default async function serve(options: Options): Promise<number> {
  const ended = new Promise((resolve) => {
    for (const signal of SIGNALS) process.on(signal, resolve);
  });
  const { dialect, engine } = options;
  const profile = loadProfile(options.profile);
  const machine = await startLiveMachine(profile, { dialect, engine, watch: true });
  try {
    const server = await startServer(machine, options);
    announce(profile.settings.name, options, server);
    await ended;
    await machine.control({ type: "stop" });
    await server.close();
    return 0;
  } finally {
    await machine.close();
  }
}
