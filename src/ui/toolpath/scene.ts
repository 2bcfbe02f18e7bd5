// The toolpath view is four canvases, one above the other, so that a running job costs next to nothing to show
// however long it is. The surroundings and the path are drawn when the camera moves; the trail only ever gets the
// moves made since the last frame; and the tool is a small canvas that is only moved about.

import type { Vector } from "../../values/geometry/affine.ts";
import { type Aspect, type Box, type Camera, fitted, pixelOf, projection } from "./camera.ts";
import { blank, flatPainter, strokeMoves } from "./flat-painter.ts";
import { drawSurroundings, drawTool, placeTool, type Surroundings } from "./marks.ts";
import { boundsOf, COLOR_NAMES, type Colors, type Painter, type Path } from "./path.ts";

const LONGEST_TRAIL_STEP = 20_000;
const PICK_RADIUS_PX = 14;

/** WebGL that is emulated in software is slower than plain drawing, so it counts as none. */
async function bestPainter(): Promise<Painter | null> {
  const canvas = document.createElement("canvas");
  const context = canvas.getContext("webgl2", { antialias: true, depth: false, failIfMajorPerformanceCaveat: true });
  return context && (await import("./gl-painter.ts")).glPainter(canvas, context);
}

export class Scene {
  private readonly host: HTMLElement;
  private readonly layers = {
    floor: document.createElement("canvas"),
    trail: document.createElement("canvas"),
    tool: document.createElement("canvas"),
  };
  private readonly resizes = new ResizeObserver(() => this.resize());
  private painter = flatPainter();
  private camera: Camera;
  private colors = {} as Colors;
  private path: Path | null = null;
  private bounds: Box | null = null;
  private around: Surroundings;
  private tip: Vector | null = null;
  private done = 0;
  /** How far the trail has been drawn; null if everything has to be drawn again. */
  private drawn: number | null = null;
  /** Until the operator moves the view, it keeps the job or the limits in sight. */
  private following: "job" | "limits" | null = "job";
  private frame = 0;

  constructor(host: HTMLElement, aspect: Aspect, around: Surroundings) {
    this.host = host;
    this.around = around;
    this.camera = { ...aspect, center: [0, 0, 0], pixelsPerMm: 1, width: 0, height: 0 };
    host.append(this.layers.floor, this.painter.canvas, this.layers.trail, this.layers.tool);
    host.dataset.painter = "flat";
    this.resizes.observe(host);
    void bestPainter().then(
      (painter) => painter && this.adopt(painter, "webgl"),
      () => undefined,
    );
  }

  show(path: Path | null): void {
    this.path = path;
    this.bounds = path && boundsOf(path);
    this.host.dataset.points = String(path?.kinds.length ?? 0);
    this.redraw();
  }

  surround(around: Surroundings): void {
    if (JSON.stringify(around) === JSON.stringify(this.around)) return;
    this.around = around;
    this.redraw();
  }

  follow(tip: Vector | null, done: number): void {
    this.tip = tip;
    this.done = Math.min(done, this.path?.kinds.length ?? 0);
    this.schedule();
  }

  fit(what: "job" | "limits", aspect?: Aspect): void {
    this.following = what;
    this.camera = { ...this.camera, ...aspect };
    this.redraw();
  }

  move(change: (camera: Camera) => Camera): void {
    this.following = null;
    this.camera = change(this.camera);
    this.redraw();
  }

  /** The program line of the move nearest to a pixel, if one is near. */
  lineAt(x: number, y: number): number | null {
    if (!this.path?.lines) return null;
    const { points, lines } = this.path;
    const m = projection(this.camera);
    let best = { line: null as number | null, distance: PICK_RADIUS_PX };
    let [fromX, fromY] = [0, 0];
    for (let point = 0; point < lines.length; point++) {
      const [toX, toY] = pixelOf(m, [points[3 * point], points[3 * point + 1], points[3 * point + 2]]);
      const [dx, dy] = [toX - fromX, toY - fromY];
      const along = Math.min(1, Math.max(0, ((x - fromX) * dx + (y - fromY) * dy) / (dx * dx + dy * dy || 1)));
      const distance = Math.sqrt((fromX + along * dx - x) ** 2 + (fromY + along * dy - y) ** 2);
      if (point > 0 && distance < best.distance) best = { line: lines[point], distance };
      [fromX, fromY] = [toX, toY];
    }
    return best.line;
  }

  redraw(): void {
    this.drawn = null;
    this.schedule();
  }

  dispose(): void {
    cancelAnimationFrame(this.frame);
    this.resizes.disconnect();
    this.painter.dispose();
    this.host.replaceChildren();
  }

  private adopt(painter: Painter, name: string): void {
    const old = this.painter;
    if (!old.canvas.isConnected) {
      painter.dispose();
      return;
    }
    old.canvas.replaceWith(painter.canvas);
    old.dispose();
    painter.canvas.addEventListener("webglcontextlost", () => this.adopt(flatPainter(), "flat"));
    this.painter = painter;
    this.host.dataset.painter = name;
    this.redraw();
  }

  private resize(): void {
    this.camera = { ...this.camera, width: this.host.clientWidth, height: this.host.clientHeight };
    this.redraw();
  }

  private schedule(): void {
    this.frame ||= requestAnimationFrame(() => {
      this.frame = 0;
      if (this.camera.width > 0 && this.camera.height > 0) this.draw();
    });
  }

  private draw(): void {
    const [from, to] = [this.drawn, this.done];
    if (from === null || to < from || to - from > LONGEST_TRAIL_STEP) this.drawAll();
    else if (this.path && to > from) {
      const context = this.layers.trail.getContext("2d") as CanvasRenderingContext2D;
      Object.assign(context, { strokeStyle: this.colors.done, lineWidth: 1.5 });
      strokeMoves(context, this.path, projection(this.camera), { from, to, rapids: false });
    }
    this.drawn = to;
    placeTool(this.layers.tool, this.camera, this.tip);
  }

  private drawAll(): void {
    const style = getComputedStyle(this.host);
    this.colors = Object.fromEntries(
      COLOR_NAMES.map((name) => [name, style.getPropertyValue(`--path-${name}`)]),
    ) as Colors;
    if (this.following)
      this.camera = fitted(this.camera, (this.following === "job" && this.bounds) || this.around.limits);
    drawSurroundings(this.layers.floor, this.camera, this.around, this.colors);
    this.painter.paint(this.path, this.camera, this.done, this.colors);
    drawTool(this.layers.tool, this.camera, this.colors);
    blank(this.layers.trail, this.camera);
  }
}
