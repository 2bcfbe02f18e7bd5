import type { World } from "./world.ts";

/** A tool as it really is, which need not be what the tool table says. */
export interface RealTool {
  number: number;
  lengthMm: number;
  radiusMm: number;
  /** It ends in a ball, and only the ball touches. */
  ball: boolean;
  /** How far its tip is off the spindle's axis, in X and Y. */
  offset: readonly [number, number];
  /** How far it bends before a probe trips. */
  pretravelMm: number;
}

/**
 * Which tool is really in the spindle. A changer moves tools itself. Without one, the tool is the control's own, except
 * during a change: then the selected tool goes in when the operator answers a prompt, or the `drawbar` output closes.
 */
export class RealTools {
  inSpindle: RealTool;
  private readonly world: World;
  private readonly brokenMm = new Map<number, number>();
  private drawbarOpen = false;

  constructor(world: World) {
    this.world = world;
    this.inSpindle = this.describe(world.settings.changer?.spindle_tool ?? world.link.state.tool.current ?? 0);
  }

  describe(number: number): RealTool {
    const listed = number === 0 ? undefined : this.world.link.state.tools[number];
    const real = this.world.settings.tools[number];
    const brokenMm = (real?.broken_mm ?? 0) + (this.brokenMm.get(number) ?? 0);
    return {
      number,
      lengthMm: (real?.length_mm ?? listed?.length_mm ?? 0) - brokenMm,
      radiusMm: (real?.diameter_mm ?? listed?.diameter_mm ?? 0) / 2,
      ball: real?.ball ?? false,
      offset: real?.stylus_offset ?? [0, 0],
      pretravelMm: real?.pretravel_mm ?? 0,
    };
  }

  /** 0 empties the spindle. */
  load(number: number): void {
    this.inSpindle = this.describe(number);
    this.world.sense();
  }

  /** The tool in the spindle loses this much of its length. */
  break(mm: number): void {
    const { number } = this.inSpindle;
    this.brokenMm.set(number, (this.brokenMm.get(number) ?? 0) + mm);
    this.load(number);
  }

  /** The control's tool or tool table has changed. */
  stateChanged(): void {
    const { settings, link } = this.world;
    this.load((settings.changer ? null : link.state.tool.current) ?? this.inSpindle.number);
  }

  /** The operator has answered a prompt. With a changer, only a prompt for a tool makes them put one in. */
  prompted(forTool: boolean): void {
    if (forTool || !this.world.settings.changer) this.swap();
  }

  update(): void {
    const open = this.world.outputs.drawbar === true;
    if (this.drawbarOpen && !open && !this.world.settings.changer) this.swap();
    this.drawbarOpen = open;
  }

  private swap(): void {
    const { current, selected } = this.world.link.state.tool;
    if (current === null) this.load(selected);
  }
}
