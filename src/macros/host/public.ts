// The kernel's state, as the public API shows it.

import type { MachineSettings, Status, WorkOffset } from "../../kernel/index.ts";
import { AXES, type Position, toPoint } from "../../values/axes.ts";
import type * as Api from "../api/values.ts";

export { WORK_SYSTEMS as SYSTEMS } from "../../values/work-systems.ts";

export const publicPosition = ({ axes }: MachineSettings, position: Position) =>
  toPoint(
    position,
    AXES.filter((axis) => axes[axis]),
  ) as Api.Position;

export const publicOffset = (settings: MachineSettings, { origin, rotationDeg }: WorkOffset): Api.WorkOffset => ({
  origin: publicPosition(settings, origin),
  rotationDeg,
});

export function publicStatus(settings: MachineSettings, status: Status): Api.Status {
  const { t, homed, line, speedMmMin, cuttingS, spindle, overrides } = status;
  const { inputs, outputs, analogInputs, analogOutputs } = status;
  const [position, odometer] = [publicPosition(settings, status.position), publicPosition(settings, status.odometer)];
  const motion = { t, activity: status.activity.kind, position, homed, line, speedMmMin, odometer, cuttingS };
  return { ...motion, spindle, inputs, outputs, analogInputs, analogOutputs, overrides };
}
