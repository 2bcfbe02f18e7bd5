// A jog is sent as a chain of short moves, just far enough ahead to reach its speed. One long move would be simpler,
// but a pulled cable or a dead host would leave the axis running to the end of its travel.
import type { Axis } from "../../kernel/axes.ts";
import { standstill } from "./board.ts";
import { decimal, type Frame } from "./frame.ts";
import { type GrblLink, REALTIME } from "./link.ts";
import type { Path } from "./path.ts";

const PIECES = 5;

export class Jog {
  private readonly link: GrblLink;
  private readonly frame: Frame;
  private readonly path: Pick<Path<null>, "position" | "end" | "add">;
  /** How old our knowledge of the position can be. */
  private readonly lagS: number;
  private readonly targets = new Map<Axis, { to: number; feed: number }>();
  private cancelled = false;

  constructor(link: GrblLink, frame: Frame, path: Jog["path"], statusHz: number) {
    this.link = link;
    this.frame = frame;
    this.path = path;
    this.lagS = 2 / statusHz + 0.1;
  }

  aim(axis: Axis, to: number, feed: number): void {
    this.targets.set(axis, { to, feed: Math.abs(feed) });
  }

  cancel(): void {
    this.cancelled = true;
    this.targets.clear();
  }

  /** The targets that were given while it was braking. */
  get leftOver(): [Axis, { to: number; feed: number }][] {
    return this.cancelled ? [...this.targets] : [];
  }

  /** Ends with the board at rest. One line is in flight at a time, because cancelling may or may not drop such a line. */
  async run(): Promise<void> {
    const { link } = this;
    for (;;) {
      await link.until(() => this.cancelled || this.nextPiece() || link.still);
      const piece = this.cancelled ? null : this.nextPiece();
      if (!piece) break;
      const words = this.frame.words(this.path.end, piece.to);
      this.path.add(piece.to, null);
      await link.send(`$J=G21G90G53${words}F${decimal(piece.feed)}`);
    }
    if (this.cancelled) await this.brake();
  }

  async brake(): Promise<void> {
    const { link } = this;
    let seen = link.report;
    link.realtime(REALTIME.cancelJog);
    link.repeats = 0;
    await link.until(() => {
      if (link.report !== seen && link.report?.state === "Jog") link.realtime(REALTIME.cancelJog);
      seen = link.report;
      return link.still;
    }, 10);
    if (!link.still) await standstill(link);
  }

  private nextPiece(): { to: number[]; feed: number } | null {
    const { end, position } = this.path;
    const moving = this.frame.axes.flatMap((axis) => {
      const target = this.targets.get(axis.name);
      if (!target || Math.abs(target.to - end[axis.index]) < 0.0005 || target.feed === 0) return [];
      const speed = target.feed / 60;
      return [
        { index: axis.index, left: target.to - end[axis.index], speed, leadS: speed / 2 / axis.accel + this.lagS },
      ];
    });
    if (moving.length === 0) return null;
    const leadS = Math.max(...moving.map((axis) => axis.leadS));
    const ahead = ({ index, speed }: (typeof moving)[number]) => Math.abs(end[index] - position[index]) / speed;
    if (moving.some((axis) => ahead(axis) > leadS) && !this.arrived()) return null;
    const longestS = Math.max(...moving.map(({ left, speed }) => Math.abs(left) / speed));
    const seconds = Math.min(longestS, Math.max(leadS / PIECES, ...moving.map(({ speed }) => 0.002 / speed)));
    const to = [...end];
    for (const { index, left, speed } of moving)
      to[index] += Math.sign(left) * Math.min(Math.abs(left), speed * seconds);
    if (this.frame.words(end, to) === "") return null;
    return { to, feed: Math.max(0.001, (60 * Math.hypot(...to.map((value, index) => value - end[index]))) / seconds) };
  }

  /** At a crawl, the whole lead is less than a step. */
  private arrived(): boolean {
    return this.link.still !== null && this.frame.same(this.path.position, this.path.end);
  }
}
