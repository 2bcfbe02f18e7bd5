import * as z from "zod";

/** The tables of `profile.toml` that the operator screen reads. */
export const screenTables = {
  screen: z.strictObject({}).prefault({}),
};
