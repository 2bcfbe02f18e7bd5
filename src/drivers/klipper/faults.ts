// What can go wrong with a board, in words for its operator.
import { Fault } from "../../values/problem.ts";

const REHOME = "reset the alarm and home the machine.";
const LATE = "Free the host of other work, check the cable for noise, or raise queue_s under [driver].";

export const linkLost = (path: string, how: string): Fault =>
  new Fault("link-lost", `lost the link to the board on ${path}: ${how}`, {
    remedy: `Check its cable and power, then ${REHOME}`,
  });

export const noAnswer = (path: string, baud: number, heardNoise: boolean): Fault =>
  new Fault("board-silent", `no Klipper firmware answers on ${path}`, {
    remedy: heardNoise
      ? `Something else does. Check that the board runs Klipper's firmware, built for ${baud} baud.`
      : "Check that this is the board's port, and that the board has power and Klipper's firmware.",
  });

export const restarted = (): Fault =>
  new Fault("board-restarted", "the board restarted, or its clock jumped", {
    remedy: `Look for a dip in its supply or for electrical noise, then ${REHOME}`,
  });

export const stuck = (): Fault =>
  new Fault("board-firmware", "the board keeps its old configuration, and will not restart", {
    remedy: "Switch it off and on again.",
  });

export const underrun = (): Fault =>
  new Fault("underrun", "steps were due before they could be sent to the board", { remedy: LATE });

export const miscounted = (motor: string, difference: number): Fault =>
  new Fault("step-count", `the board's count for motor ${motor} is off by ${difference} steps`, {
    remedy: `The position cannot be trusted: ${REHOME}`,
  });

const SHUTDOWNS: [reason: RegExp, meaning: string, remedy: string][] = [
  [/Timer too close/, "a command reached it too late", LATE],
  [/Missed scheduling|max_duration/, "it heard nothing from the host for too long, and switched its outputs off", LATE],
  [
    /in (the )?past/,
    "it could not keep up",
    "Use fewer microsteps, a lower max_step_rate, or hardware PWM. Firmware that runs as a Linux process needs real-time priority.",
  ],
  [/pin|pwm|adc|gpio/i, "it cannot use one of the pins that way", "Check the profile's pins against the board's."],
];

/** `reason` is the firmware's own text. */
export function shutDown(reason: string): Fault {
  const [, meaning, remedy] = SHUTDOWNS.find(([pattern]) => pattern.test(reason)) ?? [];
  const message = meaning ? `the board shut down: ${meaning} ("${reason}")` : `the board shut down: "${reason}"`;
  return new Fault("board-shutdown", message, { remedy });
}
