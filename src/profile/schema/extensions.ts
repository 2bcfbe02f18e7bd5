import * as z from "zod";

/** The tables of `profile.toml` that the macro host reads. */
export const extensionTables = {
  sandbox: z.strictObject({ engine: z.enum(["quickjs", "isolated-vm"]).default("quickjs") }).prefault({}),
  /** Each plugin's manifest says what else its table may hold. */
  plugins: z.record(z.string(), z.looseObject({ grant: z.array(z.string()).default([]) })).default({}),
};
