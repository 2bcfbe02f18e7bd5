// `toolpost/testing`: the test kit, for `toolpost test` and for vitest.
import type { OpenMachine, Sweep, Test } from "../macros/api/testing.ts";
import { context, tracked } from "./context.ts";
import { sweep as runSweep } from "./sweep.ts";
import { KitMachine } from "./test-machine.ts";
import { vitestRunner } from "./vitest.ts";

export type * from "../macros/api/testing.ts";
export { assert } from "./assert.ts";

context.runner ??= await vitestRunner();

export const test: Test = (name, body) => {
  if (!context.runner) throw new Error('run this file with "toolpost test", or with vitest');
  context.runner.add(name, body);
};

export const virtualMachine: OpenMachine = (options) => tracked(KitMachine.open(options));

export const sweep: Sweep = (options) => tracked(runSweep(options));
