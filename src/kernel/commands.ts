// The command stream: the only thing that passes from the interpreter to a machine.
// Everything here is plain JSON, in machine coordinates, mm, degrees, mm/min and seconds.
import type { Axis, Plane, Position } from "./axes.ts";
import type { StatePatch } from "./state.ts";

/** Where a command came from. */
export interface Sourced {
  /** The job's line; for a macro or a sub in another file, the job's line that called it. 0 outside a job. */
  line: number;
  /** How many blocks the job had begun by then. Unlike `line`, it tells the passes of a loop apart. */
  block: number;
}

/** `blend` for a move that ends at rest (G61.1). */
export const EXACT_STOP = -1;

interface MoveBase extends Sourced {
  to: Position;
  /** How far the machine may leave the path, in mm (G64 P); 0 follows it exactly (G61); or `EXACT_STOP`. */
  blend: number;
  /** Whether the operator's overrides apply: in full, only to slow down (tool changes), or not at all (M49, taps). */
  overrides: "free" | "capped" | "fixed";
  /** A feed hold waits until such moves are over (tapping, M53 P0). A stop does not. */
  unholdable?: true;
}

export interface Rapid extends MoveBase {
  type: "rapid";
}

interface Cut extends MoveBase {
  /** Per minute, along X Y Z if any of them moves, else along U V W, else in degrees along A B C. */
  feed: number;
  /** G95: `feed` holds at this spindle speed, and follows the real one. */
  feedAtRpm?: number;
}

/** Ties a straight move to the spindle's angle. Synchronised moves in a row stay in step. */
export interface SpindleSync {
  /** Path length per turn of the spindle. */
  pitch: number;
  /** Degrees past the index at which the move starts. */
  startAngle: number;
  /** Rigid tapping: at `to` the spindle reverses, the move follows it back to its start, and it reverses again. */
  tap?: true;
  /** A tap's spindle first comes to a stop at the depth, with the move still following it, and stands this long. */
  dwellS?: number;
}

export interface Feed extends Cut {
  type: "feed";
  sync?: SpindleSync;
}

/** Axes outside the plane move in proportion to the angle; so does the radius, if the two ends differ. */
export interface Arc extends Cut {
  type: "arc";
  plane: Plane;
  /** On the plane's first and second axis; see `PLANE_AXES`. */
  center: readonly [number, number];
  /** The angle covered in radians, whole turns included; negative is clockwise. */
  sweep: number;
}

export type Move = Rapid | Feed | Arc;

export type SpindleState = "off" | "cw" | "ccw";

/**
 * `rest` waits until the moves before it have ended; `move` rides with the start of the next move, without slowing.
 */
export type Timing = "rest" | "move";

export type Action =
  | { type: "dwell"; seconds: number }
  /** Coolant is the outputs `flood` and `mist`. */
  | { type: "output"; name: string; on: boolean; timing: Timing }
  | { type: "analog"; name: string; value: number; timing: Timing }
  | {
      type: "spindle";
      state: SpindleState;
      rpm: number;
      timing: Timing;
      /** G96: the speed follows X, as `speedMmMin` over the circumference about machine X `centerX`, up to `maxRpm`. */
      surface?: { speedMmMin: number; centerX: number; maxRpm: number };
      /** Stop with the spindle at this angle. */
      orientDeg?: number;
      /** The pulley or gear in use from now on. */
      pulley?: number;
    }
  /** Gives an axis's present place a new coordinate without moving: rotary roll-over. */
  | { type: "rename"; axis: Axis; position: number }
  /** Powers the axis drives on or off. */
  | { type: "drives"; on: boolean }
  /** Sets the operator's overrides from the program; 1 is 100 %. */
  | { type: "override"; feed?: number; rapid?: number; spindle?: number }
  /** While on, a trip of this input during any other move than a probe's stops the machine. */
  | { type: "guard"; input: string; on: boolean }
  // The rest never slow the machine: they take effect as it passes the end of the move before them.
  | { type: "message"; text: string }
  | { type: "state"; patch: StatePatch }
  /** Numbers for a plugin's `tick`. */
  | { type: "tick"; plugin: string; values: Record<string, number> };

export type Command = Move | (Action & Sourced);

export const isMove = (command: { type: string }): command is Move =>
  command.type === "feed" || command.type === "rapid" || command.type === "arc";

export type Fields = Record<string, number | string | boolean>;

export type ProbeOutcome =
  /** `contact` is the latched position; the machine stands a little past it. */
  | { outcome: "contact"; contact: Position }
  | { outcome: "miss" }
  /** The input was already in the state sought, so nothing moved. */
  | { outcome: "tripped" };

/** Commands that the interpreter waits for. Each starts once the machine is at rest after all before it. */
export type Request =
  /** Only that; with `saved`, also until the executed state is on disk. */
  | { type: "idle"; saved?: true }
  /** A read of inputs or position. It costs the virtual machine 1 ms, so that polling loops end. */
  | { type: "read" }
  /** `timeoutS` null waits for ever. */
  | { type: "input"; name: string; until: "on" | "off" | "rise" | "fall"; timeoutS: number | null }
  | { type: "spindleReady"; timeoutS: number }
  | { type: "probe"; to: Position; feed: number; input: string; away: boolean }
  /** No axes: all of them, in the profile's order. */
  | { type: "home"; axes: Axis[] }
  /** Waits for the operator, who may jog meanwhile. An `optional` one only does so while optional stop is on. */
  | { type: "pause"; reason: "program" | "optional" | "tool"; text?: string; stay?: true }
  /** After either, the tool goes back to where it was before any jog; with `stay`, it stays where the operator put it. */
  | { type: "dialog"; title: string; fields: Fields; stay?: true }
  /** Registers of a Modbus device that the profile names; with `write`, sets them. */
  | { type: "modbus"; device: string; table: ModbusTable; address: number; count: number; write?: number[] };

export type ModbusTable = "coil" | "discrete" | "holding" | "input";

/** What each request is answered with. `false` is a time-out, `null` a cancelled dialog. */
export interface Answers {
  idle: null;
  read: null;
  input: boolean;
  spindleReady: boolean;
  probe: ProbeOutcome;
  home: null;
  pause: null;
  dialog: Fields | null;
  modbus: number[];
}
