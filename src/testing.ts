// `toolpost/testing`: the test kit, for `toolpost test` and for vitest.
import type { OpenMachine, Sweep, Test } from "./macros/api/testing.ts";
import { context, tracked } from "./macros/kit/context.ts";
import { sweep as runSweep } from "./macros/kit/sweep.ts";
import { KitMachine } from "./macros/kit/test-machine.ts";
import { vitestRunner } from "./macros/kit/vitest.ts";

export type * from "./macros/api/testing.ts";
export { assert } from "./macros/kit/assert.ts";

context.runner ??= await vitestRunner();

export const test: Test = (name, body) => {
  if (!context.runner) throw new Error('run this file with "toolpost test", or with vitest');
  context.runner.add(name, body);
};

export const virtualMachine: OpenMachine = (options) => tracked(KitMachine.open(options));

export const sweep: Sweep = (options) => tracked(runSweep(options));
