/** What a machine is doing, in one word. The kernel's `Activity` adds the details. */
export type ActivityKind =
  "idle" | "running" | "homing" | "jogging" | "stopping" | "holding" | "held" | "paused" | "alarm";
