// Every case runs on the virtual machine and on a live one. The first must do what the case expects, and the
// second exactly what the first did, in what the case does not mention too.
import { afterAll, describe, expect, test } from "vitest";
import { CASES } from "./cases/index.ts";
import { closeSharedMachine, onLiveMachine, onVirtualMachine } from "./machines.ts";

/** A case names only those fields of a problem that it is about, and only the parts of the state. */
const PARTIAL = ["errors", "warnings", "holds", "alarms", "state"];
const UNLESS_SAID = { errors: [], warnings: [], holds: [], alarms: [], seen: [] };

function check(observations, expected, machine) {
  for (const [key, value] of Object.entries(expected)) {
    const assertion = expect(observations[key], `${key} on the ${machine} machine`);
    if (PARTIAL.includes(key)) assertion.toMatchObject(value);
    else assertion.toEqual(value);
  }
}

afterAll(closeSharedMachine);

describe.each(Object.entries(CASES))("%s", (_, cases) => {
  for (const written of cases) {
    test(written.name, async () => {
      const given = { ...written, ...(await written.setUp?.()) };
      const virtual = await onVirtualMachine(given);
      check(virtual, { ...UNLESS_SAID, ...given.expected }, "virtual");
      const live = await onLiveMachine(given);
      const { because: _, ...different } = given.live ?? {};
      check(live, different, "live");
      for (const key in different) {
        expect(given.expected, "the case states the virtual machine's value too").toHaveProperty(key);
        expect(live[key], `${key} is said to differ`).not.toEqual(virtual[key]);
        live[key] = virtual[key];
      }
      expect(live, "live (+) against virtual (-)").toEqual(virtual);
    });
  }
});
