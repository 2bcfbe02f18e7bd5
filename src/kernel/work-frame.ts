// Work coordinates as the read-out shows them: machine = origin + rotation × (work + shift) + tool offset.
import { AXES, ORIGIN, type Point, type Position } from "./axes.ts";
import type { ControlState } from "./state.ts";

type Frame = Pick<ControlState, "modes" | "offsets">;

function rotated([x, y, ...rest]: Position, degrees: number): number[] {
  const angle = (degrees * Math.PI) / 180;
  return [x * Math.cos(angle) - y * Math.sin(angle), x * Math.sin(angle) + y * Math.cos(angle), ...rest];
}

export const minus = (a: Position, b: Position): number[] => a.map((value, index) => value - b[index]);

/** Some dialects can select no work offset at all. */
const selected = ({ modes, offsets }: Frame) => offsets.work[modes.workSystem] ?? { origin: ORIGIN, rotationDeg: 0 };

/** X is a radius here, also in diameter mode. */
export function workPosition(machine: Position, { modes, offsets }: Frame): Position {
  const { origin, rotationDeg } = selected({ modes, offsets });
  const fromOrigin = minus(minus(machine, modes.toolOffset), origin);
  return minus(rotated(fromOrigin, -rotationDeg), offsets.shiftActive ? offsets.shift : ORIGIN);
}

/** The origin that the selected work offset needs, for the named axes to read `wanted` at `machine`. */
export function originFor(wanted: Point, machine: Position, frame: Frame): Position {
  const { origin, rotationDeg } = selected(frame);
  const change = workPosition(machine, frame).map((now, index) => (wanted[AXES[index]] ?? now) - now);
  return minus(origin, rotated(change, rotationDeg));
}
