// Each hook that a plugin can tap: in which mode its taps run, what they are given and what they may give back.
import * as z from "zod";
import { addTap, type Tappable } from "../../hooks/index.ts";
import type { ScreenEvent } from "../../hooks/screen.ts";
import type { Position } from "../../values/axes.ts";
import { Fault, type Problem } from "../../values/problem.ts";
import { codeName } from "../compile/bundle.ts";
import { check, json } from "../sandbox/check.ts";
import type { Call, Environment, Mode } from "./environment.ts";
import { transformer } from "./move-tap.ts";
import { demand } from "./permissions.ts";
import { named, point, unnamed } from "./points.ts";
import type { Entry, Script } from "./script.ts";
import { signalName } from "./shared.ts";

export interface Tap {
  hook: string;
  /** What was given to `for`. */
  key?: string;
  name: string;
  stage: number;
  replays: boolean;
  /** The guest's function. */
  id: number;
  /** What no other tap may hold as well, such as a code. */
  exclusive?: string;
}

/** One tap, as its hook's adapter sees it. */
export interface Port {
  env: Environment;
  script: Script;
  key: string;
  replays: boolean;
  on<Run>(hook: Tappable<Run>, run: NoInfer<Run>): () => void;
  tell(mode: Mode, args: unknown[], more?: Pick<Entry, "actsForCaller" | "builtin" | "afterFailure">): void;
  /** Calls the tap, and gives what it returned to `read`. */
  ask<T>(mode: Mode, args: unknown[], read: (result: unknown) => T, more?: Pick<Entry, "actsForCaller">): T;
}

interface Adapter {
  /** Whether it is tapped through `for`. */
  keyed?: "always" | "maybe";
  /** Returns what removes the tap. */
  install(port: Port, hooks: Environment["interpreter"]["hooks"]): () => void;
}

const FOR_CALLER = { actsForCaller: true };
const toolNumber = z.int().nonnegative().optional();
const contactPoint = point.nullish();
const parameterValue = z.number().nullish();

const result = <T>(schema: z.ZodType<T>, value: unknown): T => check(schema, value, "the tap's result", ["it"]);
const brief = (problem: Problem | null) =>
  problem && { file: problem.file, line: problem.line, code: problem.code, message: problem.message };
const probeMove = <T extends { from: Position; to: Position }>(env: Environment, move: T) => ({
  ...move,
  from: named(env, move.from),
  to: named(env, move.to),
});

const service: Adapter = {
  keyed: "always",
  install: ({ env, key, on, ask }, hooks) =>
    on(hooks.service.for(key), (argument) => {
      const mode = env.calls.at(-1)?.mode ?? "owner";
      return ask(
        mode,
        argument === undefined ? [] : [argument],
        (answer) => ({ result: result(json, answer) }),
        FOR_CALLER,
      );
    }),
};

const screen = (type: ScreenEvent["type"]): Adapter => ({
  keyed: "maybe",
  install: ({ script, key, on, tell }, hooks) =>
    on(hooks.screen, (event, owned) => {
      if (event.type !== type || ("plugin" in event && event.plugin !== script.name)) return;
      const name = event.type === "key" ? event.key : event.type === "panel" ? event.panel : event.id;
      if (key === "" || key === name)
        tell(owned ? "owner" : "background", [{ ...event, type: undefined, plugin: undefined }]);
    }),
});

const ADAPTERS: Record<string, Adapter> = {
  code: {
    keyed: "always",
    install: ({ env, script, key, replays, tell }) =>
      env.interpreter.claim({
        code: key,
        owner: script.name,
        rank: "plugin",
        replays,
        beforeRun: replays ? undefined : env.awaitTurn,
        run: (words, builtin) => tell("owner", [words], { ...FOR_CALLER, builtin }),
      }),
  },
  "toolchange.select": {
    install: ({ on, ask }, { toolchange }) =>
      on(toolchange.select, (tool) => ask("inline", [tool], (answer) => result(toolNumber, answer) ?? tool)),
  },
  "toolchange.before": {
    install: ({ on, tell }, { toolchange }) => on(toolchange.before, (change) => tell("owner", [change])),
  },
  "toolchange.perform": {
    install: ({ env: { interpreter }, script, tell }) =>
      interpreter.claim({
        code: "M6",
        owner: script.name,
        rank: "changer",
        run: () => tell("owner", [interpreter.toolChange], FOR_CALLER),
      }),
  },
  "toolchange.after": {
    install: ({ on, tell }, { toolchange }) => on(toolchange.after, (change) => tell("owner", [change])),
  },
  "probe.before": {
    install: ({ env, on, tell }, { probe }) => on(probe.before, (move) => tell("owner", [probeMove(env, move)])),
  },
  "probe.after": {
    install: ({ env, script, on, ask }, { probe }) =>
      on(probe.after, (contact, move) =>
        ask("owner", [contact && named(env, contact), probeMove(env, move)], (answer) => {
          const corrected = result(contactPoint, answer);
          if (corrected === undefined) return contact;
          const position = corrected && unnamed(env, corrected, contact ?? move.to);
          if (String(position) !== String(contact)) demand(script.refusals, "motion", "correct a probe's result");
          return position;
        }),
      ),
  },
  "probe.cycle": service,
  "job.start": { install: ({ on, tell }, { job }) => on(job.start, ({ file }) => tell("owner", [{ file }])) },
  "job.end": {
    install: ({ on, tell }, { job }) =>
      on(job.end, ({ file, error }) =>
        tell(error ? "background" : "owner", [{ file, error: brief(error) }], { afterFailure: error !== null }),
      ),
  },
  move: { install: (port, hooks) => port.on(hooks.move, transformer(port)) },
  parameter: {
    install: ({ env, on, ask }, hooks) =>
      on(hooks.parameter, (name) => {
        const outer = env.calls.at(-1)?.mode ?? "owner";
        const read = (answer: unknown) => result(parameterValue, answer) ?? undefined;
        return ask(outer === "owner" ? "inline" : outer, [name], read, FOR_CALLER);
      }),
  },
  comment: { install: ({ on, tell }, hooks) => on(hooks.comment, (text) => tell("inline", [text], FOR_CALLER)) },
  service,
  "machine.startUp": { install: ({ on, tell }, { machine }) => on(machine.startUp, () => tell("owner", [])) },
  "machine.shutDown": { install: ({ on, tell }, { machine }) => on(machine.shutDown, () => tell("owner", [])) },
  "machine.state": { install: ({ on, tell }, { machine }) => on(machine.state, (kind) => tell("background", [kind])) },
  "machine.stopped": {
    install: ({ on, tell }, { machine }) => on(machine.stopped, (problem) => tell("background", [brief(problem)])),
  },
  "machine.input": {
    keyed: "always",
    install: ({ key, on, tell }, { machine }) =>
      on(machine.input, (name, state) => {
        if (name === key) tell("background", [state]);
      }),
  },
  "screen.button": screen("button"),
  "screen.field": screen("field"),
  "screen.panel": screen("panel"),
  "screen.key": screen("key"),
};

export const HOOKS = Object.keys(ADAPTERS);

/** Checks a tap that a plugin asks for while it loads. */
export function describeTap(env: Environment, call: Call, tap: Tap): Tap {
  const { hook, key } = tap;
  if (!Object.hasOwn(ADAPTERS, hook)) throw new Fault("tap", `there is no hook "${hook}"`);
  const { keyed } = ADAPTERS[hook];
  if (key ? !keyed : keyed === "always") {
    throw new Fault("tap", `this hook is tapped as host.hooks.${hook}${keyed ? ".for(…)" : ""}.tap(name, run)`);
  }
  if (hook === "toolchange.select") demand(call.refusals, "motion", "choose the job's tools");
  if (hook === "machine.input") signalName(env.profile.settings, "inputs", key ?? "");
  if (hook === "toolchange.perform") return { ...tap, exclusive: "M6" };
  if (ADAPTERS[hook] === service) {
    const name = hook === "service" ? key : `${hook}.${key}`;
    return { ...tap, key: name, exclusive: `service ${name}` };
  }
  if (hook !== "code") return tap;
  const code = codeName(key ?? "");
  if (!code) throw new Fault("tap", `"${key}" is not a G or M code`, { remedy: 'Write it as "M150" or "G105.2".' });
  return { ...tap, key: code, exclusive: code };
}

/** Returns what removes it. */
export function installTap(
  env: Environment,
  script: Script,
  { hook, key = "", name, stage, replays, id }: Tap,
): () => void {
  const label = key ? `${hook} ${key}` : hook;
  const port: Port = {
    env,
    script,
    key,
    replays,
    on: (target, run) => addTap(target, { name: `${script.name}: ${name}`, stage }, run),
    tell(mode, args, more) {
      const entry: Entry = { hook: label, mode, request: ["tell", id, args], ...more };
      if (mode === "background") script.runInBackground(entry);
      else script.run(entry);
    },
    ask(mode, args, read, more) {
      const answer = script.run({ hook: label, mode, request: ["ask", id, args], ...more });
      try {
        return read(answer);
      } catch (error) {
        if (error instanceof Fault) error.problem.file ??= script.unit.file;
        throw script.attribute(error, label);
      }
    },
  };
  return ADAPTERS[hook].install(port, env.interpreter.hooks);
}
