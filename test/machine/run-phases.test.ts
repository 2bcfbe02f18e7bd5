// The life of a run, as `kernel/controller/run.ts` draws it.
import fc from "fast-check";
import { describe, expect, it } from "vitest";
import { toPosition } from "../../src/values/axes.ts";
import { problem } from "../../src/values/problem.ts";
import { bench } from "./support.ts";

const PROFILE = '[inputs.door]\nrole = "door"\n[inputs.pause]\nrole = "hold"\n[inputs.go]\nrole = "start"';
const SOURCE = { line: 1, block: 1 };
const ENDS = ["idle", "starting"];
const NEXT = {
  idle: ["idle", "starting", "running"],
  starting: ["idle", "startHeld", "startStopped", "running"],
  startHeld: ["idle", "starting", "startHeld", "startStopped", "running"],
  startStopped: ["idle"],
  running: ["holding", "stopped", ...ENDS],
  holding: ["holding", "held", "resuming", "stopped"],
  held: ["holding", "resuming", "stopped"],
  resuming: ["holding", "resuming", "running", "stopped"],
  stopped: ["idle", "startStopped"],
};

function rig() {
  const b = bench({ profile: PROFILE });
  const { controller } = b.machine;
  const press = (type, more = {}) => controller.control({ type, ...more });
  const setInput = (name, on) => {
    b.world.inputs.set(name, on);
    b.machine.run(0.05);
  };
  /** What a job does: begins, and queues a lamp and a move. */
  const begin = () => {
    const refusal = controller.begin();
    if (refusal) return refusal;
    controller.submit({ type: "output", name: "lamp", on: true, timing: "rest", ...SOURCE });
    const to = toPosition({ X: b.position().X + 1 });
    controller.submit({ type: "feed", to, feed: 600, blend: 0, overrides: "free", ...SOURCE });
    return null;
  };
  return { ...b, controller, press, setInput, begin };
}

describe("a start that is on its way", () => {
  it.each([
    ["the hold button", (r) => r.press("hold"), undefined],
    ["a plugin", (r) => r.press("hold", { problem: problem("held", "no air") }), "held"],
    ["an input", (r) => r.setInput("pause", true), undefined],
    ["the door", (r) => [true, false].map((on) => r.setInput("door", on)), "door-open"],
  ])("begins held after %s, and does nothing until it is resumed", (_, hold, code) => {
    const r = rig();
    r.press("reserve");
    hold(r);
    expect(r.begin()).toBeNull();
    r.machine.run(1);
    const { activity, outputs } = r.machine.status();
    expect([activity.kind, activity.reason?.code, outputs.lamp, r.position().X]).toEqual(["held", code, false, 0]);
    r.press("resume");
    expect([r.machine.end(null), r.position().X]).toEqual([null, 1]);
  });

  it.each([
    ["resume", (r) => r.press("resume")],
    ["the start button", (r) => r.setInput("go", true)],
  ])("begins as usual once its hold is ended by %s", (_, resume) => {
    const r = rig();
    for (const type of ["reserve", "hold"]) r.press(type);
    resume(r);
    r.begin();
    expect([r.machine.end(null), r.position().X]).toEqual([null, 1]);
    expect(r.events.filter(({ type }) => type === "start")).toEqual([]);
  });

  it("cannot be resumed with the door open", () => {
    const r = rig();
    r.press("reserve");
    r.setInput("door", true);
    expect([r.press("resume").code, r.controller.phase.kind]).toEqual(["door-open", "startHeld"]);
  });

  it.each([
    ["stop", "stopped"],
    ["estop", "estop"],
  ])("is refused after %s, even once the machine is ready again", (type, code) => {
    const r = rig();
    for (const each of ["reserve", type, "reset", "resume"]) r.press(each);
    r.machine.run(1);
    expect([r.machine.status().activity.kind, r.begin().code]).toEqual(["idle", code]);
    r.press("release");
    expect(r.begin()).toBeNull();
  });

  it("leaves no hold behind if it never begins", () => {
    const r = rig();
    for (const type of ["reserve", "hold", "release"]) r.press(type);
    r.begin();
    expect(r.machine.status().activity.kind).toBe("running");
  });
});

it("whatever comes in whatever order, no hold or stop is lost, and the machine can be freed again", () => {
  const controls = ["reserve", "reserve", "release", "hold", "resume", "stop", "estop", "reset"];
  const steps = fc.array(fc.constantFrom(...controls, "begin", "begin", "end", "door", "moment", "while"), {
    maxLength: 40,
    size: "max",
  });
  const seen = new Set();
  const property = fc.property(steps, (sequence) => {
    const r = rig();
    // What the operator has been promised, worked out from the buttons alone.
    const told = { reserved: 0, open: false, ending: false, held: false, stopped: false, door: false };
    const forgetIfFree = () => told.open || told.reserved > 0 || Object.assign(told, { held: false, stopped: false });
    const end = () => {
      if (!told.open || told.ending) return;
      told.ending = true;
      r.controller.end(null, (stop) => {
        if (told.stopped) expect(stop).not.toBeNull();
        Object.assign(told, { open: false, ending: false, stopped: stop !== null });
        forgetIfFree();
      });
    };
    for (const step of sequence) {
      if (step === "begin" && !told.open) {
        const refusal = r.begin();
        if (told.stopped) expect(refusal).not.toBeNull();
        told.open = refusal === null;
      } else if (step === "end") end();
      else if (step === "door") {
        told.door = !told.door;
        r.setInput("door", told.door);
        told.held ||= told.door;
      } else if (step === "moment") r.machine.run(0.003);
      else if (step === "while") {
        r.machine.run(0.3);
        const before = [r.position(), r.machine.status().outputs];
        r.machine.run(0.3);
        if (told.held || told.stopped) expect([r.position(), r.machine.status().outputs]).toEqual(before);
      } else if (step !== "begin") {
        const inAlarm = r.machine.status().activity.kind === "alarm";
        const refusal = r.press(step);
        if (step === "reserve") told.reserved++;
        else if (step === "release") told.reserved = Math.max(0, told.reserved - 1);
        else if (step === "hold" || step === "resume") told.held = step === "hold" || (told.held && refusal !== null);
        else if (step !== "reset" || !inAlarm) told.stopped = true;
      }
      forgetIfFree();
      const { kind } = r.controller.phase;
      if (told.stopped) expect(["stopped", "startStopped"]).toContain(kind);
      else if (told.held) expect(["startHeld", "holding", "held", "stopped", "startStopped"]).toContain(kind);
      expect(kind === "idle").toBe(!told.open && told.reserved === 0);
    }
    r.setInput("door", false);
    r.press("stop");
    told.stopped = true;
    end();
    for (; told.reserved > 0; told.reserved--) r.press("release");
    for (const _ of [1, 2]) {
      r.machine.run(1);
      r.press("reset");
    }
    r.machine.run(1);
    expect([told.open, r.controller.phase.kind, r.machine.status().activity.kind]).toEqual([false, "idle", "idle"]);

    let from = "idle";
    for (const { phase } of r.events.filter(({ type }) => type === "phase")) {
      expect(NEXT[from], `after ${from}`).toContain(phase.kind);
      from = phase.kind;
      seen.add(from);
    }
  });
  fc.assert(property, { seed: 13, numRuns: 400 });
  expect([...seen].sort()).toEqual(Object.keys(NEXT).sort());
});

describe("a jog key that is still down", () => {
  const JOG = { axis: "X", feed: 600 };
  const repeat = (r, times) =>
    Array.from({ length: times }, () => {
      r.machine.run(0.05);
      return r.press("jog", JOG)?.code;
    });

  it.each([
    ["a stop", (r) => r.press("stop")],
    ["a hold", (r) => r.press("hold")],
    ["a hold input", (r) => r.setInput("pause", true)],
    ["another's jogStop", (r) => r.press("jogStop", { byOther: true })],
  ])("does not undo %s until it is let go", (_, stop) => {
    const r = rig();
    repeat(r, 2);
    stop(r);
    expect(new Set(repeat(r, 20))).toEqual(new Set(["stopped"]));
    expect(r.machine.status().activity.kind).toBe("idle");
    r.press("jogStop");
    expect(r.press("jog", JOG)).toBeNull();
  });

  it("counts as let go once its repeats have ended", () => {
    const r = rig();
    repeat(r, 2);
    r.press("stop");
    r.machine.run(0.6);
    expect(r.press("jog", JOG)).toBeNull();
  });
});

describe("guards on one input", () => {
  // `+` and `-` open and close a nested guard; `on` and `off` switch the modal one.
  it.each([
    ["+ + -", true],
    ["+ + - -", false],
    ["- +", true],
    ["on on off", false],
    ["off on", true],
    ["on + -", true],
    ["+ off", true],
    ["+ on -", true],
    ["+ on off -", false],
  ])("after %s, it is guarded: %s", (words, guarded) => {
    const b = bench({ world: '[[event]]\nat_s = 0.5\ninput = "sensor"\non = true' });
    const stop = b.job(() => {
      for (const word of words.split(" "))
        b.send({ type: "guard", input: "sensor", on: word === "+" || word === "on", modal: word.length > 1 });
      b.feed({ X: 10 }, 600);
    });
    expect(stop?.code).toBe(guarded ? "guard" : undefined);
  });
});
