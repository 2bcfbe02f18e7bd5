import type { InputName, MachineInfo, OutputName, Point } from "toolpost";

/** In machine coordinates. */
export type Spot = { X: number; Y: number; Z: number };

/** Something that an output moves between two ends. */
export interface Actuator {
  output: OutputName;
  /** The least time that it takes. */
  seconds: number;
  /** Sensors at the end that it reaches with the output on, and off. */
  on_input?: InputName;
  off_input?: InputName;
}

export interface Pocket {
  /** The spindle, with the tool seated in the pocket. */
  at: Spot;
  /** From there to where the tool is clear of its fork. A drop-in pocket has none. */
  fork?: Point;
  input?: InputName;
}

export interface CarouselSettings {
  at: Spot;
  pockets: number;
  forward_output: OutputName;
  reverse_output?: OutputName;
  count_input: InputName;
  home_input?: InputName;
  index_s: number;
  arm?: Actuator;
}

export interface Setter {
  at: Spot;
  input: InputName;
  measure: "by_hand" | "always" | "never";
  breakage_mm?: number;
  fast_feed: number;
  slow_feed: number;
  back_off_mm: number;
  shortest_tool_mm: number;
}

/** `[plugins.toolchanger]`, as plugin.json declares it. */
export interface Settings {
  safe_z: number;
  by_hand_at: Point;
  engage_feed: number;
  engage_mm: number;
  timeout_s: number;
  spindle_timeout_s: number;
  stopped_input?: InputName;
  pressure_input?: InputName;
  present_input?: InputName;
  drawbar?: Actuator;
  dust_shoe?: Actuator;
  pocket: Pocket[];
  carousel?: CarouselSettings;
  setter?: Setter;
}

export const mouthOf = ({ at, fork = {} }: Pocket): Spot => ({
  ...at,
  X: at.X + (fork.X ?? 0),
  Y: at.Y + (fork.Y ?? 0),
});

/** What the manifest cannot say: a change must not find out half way that it cannot be finished. */
export function* mistakes(settings: Settings, info: MachineInfo): Generator<string> {
  const { safe_z, pocket, carousel, drawbar, setter, engage_mm } = settings;
  const seats = [...pocket.flatMap((each) => [each.at, mouthOf(each)]), ...(carousel ? [carousel.at] : [])];
  if (carousel && pocket.length > 0) yield "give either a rack's pockets or a carousel, not both";
  if (seats.length > 0 && !drawbar) yield "a rack or carousel needs [plugins.toolchanger.drawbar]";
  for (const { Z } of seats)
    if (Z + engage_mm > safe_z) yield `safe_z must be at least engage_mm above the pocket at Z${Z}`;
  for (const spot of [{ Z: safe_z }, settings.by_hand_at, ...seats, ...(setter ? [{ ...setter.at, Z: safe_z }] : [])]) {
    for (const [axis, value] of Object.entries(spot)) {
      const { min = Infinity, max = -Infinity } = info.axes[axis as keyof Point] ?? {};
      if (value < min || value > max) yield `${axis}${value} is outside the machine's travel`;
    }
  }
  for (const held of [drawbar, carousel?.arm]) {
    if (held && info.onStop[held.output] !== "keep")
      yield `output "${held.output}" needs on_stop = "keep", or a stop would move it`;
  }
}
