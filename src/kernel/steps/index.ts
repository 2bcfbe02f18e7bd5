export { fastestSpeed, StepStream } from "./stream.ts";
export { runTicks, type StepMotor, type StepSink, type StepStreamOptions } from "./types.ts";
