import { requireCached } from "../cached.ts";

type Main = typeof import("../cli/main.ts");

/** These load no module of the user's, so they can run from the one bundle that starts soonest. */
const JOB_COMMANDS = ["run", "rehearse", "check", "plot"];

const args = process.argv.slice(2);
const { main } = JOB_COMMANDS.includes(args[0]) ? requireCached<Main>("job-commands") : await import("../cli/main.ts");
process.exitCode = await main(args);
