// The macro and test that every new profile starts with. They use only what each machine has.

export const exampleMacro = (code: string): string => `// ${code} P<seconds>: washes the chips away with coolant.
// The file's name is its code. Save it while the machine runs, and the next ${code} uses the new version.
import type { Machine, Words } from "toolpost";

export default function (m: Machine, words: Words): void {
  const seconds = words.P ?? 2;
  if (seconds > 60) m.fail(\`P\${seconds} is over a minute\`, "P is in seconds.");

  m.message(\`Washing for \${seconds} s\`);
  m.output("flood", true);
  m.dwell(seconds);
  m.output("flood", false);
}
`;

export const exampleTest = (code: string): string => `// Run with: toolpost test
import { assert, sweep, test, virtualMachine } from "toolpost/testing";

const dialect = "linuxcnc";

test("${code} runs the coolant for as long as P says", async () => {
  const machine = await virtualMachine({ dialect });
  const result = machine.run("${code} P5");
  assert.ok(result.messages.includes("Washing for 5 s"));
  const [on, off] = result.trace.filter((step) => step.type === "output");
  assert.near(off.t - on.t, 5, 0.5);
  assert.equal(result.outputs.flood, false);
});

test("${code} refuses a time that was meant as milliseconds", async () => {
  const machine = await virtualMachine({ dialect });
  machine.fails("${code} P5000", /over a minute/);
});

test("a stop at any step of ${code} leaves the coolant off", async () => {
  await sweep({
    dialect,
    program: "${code}",
    faults: ["stop"],
    after: (machine) => assert.equal(machine.now.outputs.flood, false),
  });
});
`;
