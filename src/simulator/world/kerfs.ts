/** Marks of the path lie this share of the kerf's width apart. */
const SPACING = 0.2;
/** The torch is never taken to be over the last few widths of its own cut, which trail behind it. */
const TRAIL = 3;
/** Cells per row; more than any table has. */
const ROW = 2 ** 20;

/** Where the sheet has been cut: marks along the torch's path, in a grid of cells as wide as the kerf. */
export class Kerfs {
  /** The length of all cuts so far. */
  lengthMm = 0;
  private readonly widthMm: number;
  private readonly cells = new Map<number, { x: number; y: number; alongMm: number }[]>();
  private markedMm = -Infinity;

  constructor(widthMm: number) {
    this.widthMm = widthMm;
  }

  /** The cut has grown by `stepMm`, and now ends here. */
  extend(x: number, y: number, stepMm: number): void {
    this.lengthMm += stepMm;
    if (this.lengthMm - this.markedMm < SPACING * this.widthMm) return;
    this.markedMm = this.lengthMm;
    const key = this.cellOf(x, y);
    const marks = this.cells.get(key) ?? [];
    marks.push({ x, y, alongMm: this.lengthMm });
    this.cells.set(key, marks);
  }

  /** Whether this point is over an earlier cut. */
  covers(x: number, y: number): boolean {
    const { widthMm } = this;
    const home = this.cellOf(x, y);
    const oldMm = this.lengthMm - TRAIL * widthMm;
    for (let row = home - ROW; row <= home + ROW; row += ROW) {
      for (let key = row - 1; key <= row + 1; key++) {
        const marks = this.cells.get(key);
        if (marks?.some((mark) => mark.alongMm < oldMm && Math.hypot(mark.x - x, mark.y - y) < widthMm / 2))
          return true;
      }
    }
    return false;
  }

  private cellOf(x: number, y: number): number {
    return Math.floor(y / this.widthMm) * ROW + Math.floor(x / this.widthMm);
  }
}
