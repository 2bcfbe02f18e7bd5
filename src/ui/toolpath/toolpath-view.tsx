import { effect, useSignal } from "@preact/signals";
import { Box, Maximize } from "lucide";
import { useLayoutEffect, useRef } from "preact/hooks";
import type { Point } from "../../values/axes.ts";
import { isLathe } from "../jog/jogging.ts";
import { live, status, steady } from "../link/state.ts";
import { theme } from "../preferences.ts";
import { t } from "../text/index.ts";
import { Button, Choice } from "../widgets/basics.tsx";
import { ASPECTS, vector } from "./camera.ts";
import { listenForGestures } from "./gestures.ts";
import type { Surroundings } from "./marks.ts";
import type { Path } from "./path.ts";
import { Scene } from "./scene.ts";

type AspectName = keyof typeof ASPECTS;

const XYZ = ["X", "Y", "Z"] as const;

/** Where the tool's tip is when the machine is at `point`. */
const tipAt = (point: Point) => vector((i) => (point[XYZ[i]] ?? 0) - (live.modes.toolOffset[XYZ[i]] ?? 0));

function surroundings(): Surroundings {
  const corner = (end: "min" | "max") =>
    tipAt(Object.fromEntries(live.machine.axes.map((axis) => [axis.name, axis[end]])));
  const { work, shift, shiftActive } = live.offsets;
  const origin = work[live.modes.workSystem]?.origin ?? {};
  return {
    limits: { min: corner("min"), max: corner("max") },
    origin: vector((i) => (origin[XYZ[i]] ?? 0) + (shiftActive ? (shift[XYZ[i]] ?? 0) : 0)),
  };
}

interface Props {
  path: Path | null;
  /** Shows the live tool, and how far the job has come. */
  tracking?: boolean;
  onPickLine?(line: number): void;
}

export function ToolpathView({ path, tracking, onPickLine }: Props) {
  const names: AspectName[] = isLathe() ? ["ZX", "3D"] : ["3D", "XY", "XZ", "YZ"];
  const aspect = useSignal(names[0]);
  const host = useRef<HTMLDivElement>(null);
  const scene = useRef<Scene>(null);

  useLayoutEffect(() => {
    if (!host.current) return;
    const made = new Scene(host.current, ASPECTS[aspect.value], surroundings());
    scene.current = made;
    const onTap = (x: number, y: number) => {
      const line = made.lineAt(x, y);
      if (line) onPickLine?.(line);
    };
    listenForGestures(host.current, made, { isFlat: () => aspect.value !== "3D", onTap });
    const disposers = [
      effect(() => made.surround(surroundings())),
      effect(() => void (tracking && made.follow(tipAt(status.machine), steady.value.progress?.point ?? 0))),
      theme.subscribe(() => made.redraw()),
      () => made.dispose(),
    ];
    return () => disposers.forEach((dispose) => void dispose());
  }, []);
  useLayoutEffect(() => scene.current?.show(path), [path]);

  function look(name: AspectName): void {
    aspect.value = name;
    scene.current?.fit("job", ASPECTS[name]);
  }

  return (
    <div class="toolpath">
      <div class="layers" ref={host} role="img" aria-label={t("Toolpath")} />
      <div class="view-buttons">
        <Choice label={t("View")} options={names.map((name) => [name, name])} value={aspect.value} onChange={look} />
        <Button icon={Maximize} label={t("Fit the job")} onClick={() => scene.current?.fit("job")} />
        <Button icon={Box} label={t("Show the machine's limits")} onClick={() => scene.current?.fit("limits")} />
      </div>
    </div>
  );
}
