// Every case runs on the virtual machine and on a live one. The first must do what the case expects, and the
// second exactly what the first did, in what the case does not mention too.
import { afterAll, describe, expect, test } from "vitest";
import { CASES } from "./cases/index.ts";
import { closeSharedMachine, onLiveMachine, onVirtualMachine } from "./machines.ts";

/** A case names only those fields of a problem that it is about, and only the parts of the state. */
const PARTIAL = ["errors", "warnings", "holds", "alarms", "state"];
const UNLESS_SAID = { errors: [], warnings: [], holds: [], alarms: [], seen: [] };

function check(observations, expected) {
  for (const [key, value] of Object.entries({ ...UNLESS_SAID, ...expected })) {
    const assertion = expect(observations[key], `${key} on the virtual machine`);
    if (PARTIAL.includes(key)) assertion.toMatchObject(value);
    else assertion.toEqual(value);
  }
}

afterAll(closeSharedMachine);

describe.each(Object.entries(CASES))("%s", (_, cases) => {
  for (const written of cases) {
    const { fault, race } = process.env.SHOW_FAULTS ? {} : written;
    (fault ? test.fails : test)(written.name, async ({ skip }) => {
      const given = { ...written, ...(await written.setUp?.()) };
      const virtual = await onVirtualMachine(given);
      check(virtual, given.expected);
      if (race) skip(race);
      expect(await onLiveMachine(given), "live (+) against virtual (-)").toEqual(virtual);
    });
  }
});
