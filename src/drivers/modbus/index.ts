import type { MachineSettings, OpenDevices, Sensors } from "../../kernel/for-drivers.ts";
import type { ModbusMessage } from "../../values/modbus.ts";
import { problemOf } from "../../values/problem.ts";
import { attempt, type Verdict } from "../verdict.ts";
import { Bus } from "./bus.ts";
import { Client } from "./client.ts";
import { driveFault, driveFor } from "./drives.ts";
import { readSignals, Signals } from "./remote-io.ts";
import { serve } from "./requests.ts";
import { type DeviceSettings, type ModbusProfile, SIGNAL_TABLES } from "./settings.ts";
import { Station } from "./station.ts";
import { Vfd } from "./vfd.ts";

function connect({ modbus }: ModbusProfile) {
  const buses = new Map<string, Bus>();
  const devices = new Map<string, { client: Client; settings: DeviceSettings }>();
  for (const [name, settings] of Object.entries(modbus)) {
    const bus = buses.get(settings.port) ?? new Bus(settings);
    buses.set(settings.port, bus);
    devices.set(name, { client: new Client(name, settings, bus), settings });
  }
  return { devices, closePorts: () => Promise.all([...buses.values()].map((bus) => bus.close())) };
}

/** A device that does not answer is an alarm, not a refusal to start: drives are often switched on last. */
export async function openModbus(profile: MachineSettings & ModbusProfile, sensors: Sensors): Promise<OpenDevices> {
  const { devices, closePorts } = connect(profile);
  const signals: Signals[] = [];
  let spindle: Vfd | undefined;
  const stations = [...devices.values()].map(({ client, settings }) => {
    const station = new Station(sensors, settings.poll_s);
    const wake = () => station.wake();
    if (settings.vfd) {
      spindle = new Vfd(client.name, driveFor(client, settings.vfd), profile.spindle.tolerance, wake);
      station.parts.push(spindle);
    }
    if (SIGNAL_TABLES.some((table) => Object.keys(settings[table]).length > 0)) {
      const own = new Signals(client, settings, sensors, wake);
      signals.push(own);
      station.parts.push(own);
    }
    return station;
  });
  await Promise.all(stations.map((station) => station.start()));
  return {
    spindle,
    io: {
      owns: (type, name) => signals.some((one) => one.owns(type, name)),
      set: (change) => signals.find((one) => one.owns(change.type, change.name))?.set(change),
      get pending() {
        return signals.some((one) => one.pending);
      },
    },
    kinds: {
      modbus({ device, message }, reply) {
        serve(device, message as ModbusMessage, devices).then(
          (answer) => reply({ answer }),
          (error) => reply({ problem: problemOf(error) }),
        );
      },
    },
    reset() {
      for (const station of stations) station.reset();
    },
    async close() {
      spindle?.set("off", 0);
      await Promise.all(stations.map((station) => station.close()));
      await closePorts();
    },
  };
}

async function checkDevice(client: Client, settings: DeviceSettings): Promise<Verdict[]> {
  const { inputs, outputs, analog } = await readSignals(client, settings);
  const found = [
    ...[...inputs, ...outputs].map(({ name, on }) => `${name} is ${on ? "on" : "off"}`),
    ...analog.map(({ name, value }) => `${name} is ${+value.toPrecision(6)}`),
  ];
  if (settings.vfd) {
    const drive = driveFor(client, settings.vfd);
    found.unshift(`the drive is at ${Math.round(await drive.readRpm())} rpm`);
    const fault = await drive.readFault();
    if (fault !== 0) throw driveFault(client.name, fault);
  }
  if (found.length > 0) return [{ level: "ok", message: `Modbus device "${client.name}": ${found.join(", ")}` }];
  return [
    { level: "warning", message: `Modbus device "${client.name}" was not tried: the profile names nothing to read` },
  ];
}

/** Reads what the profile names, and writes nothing. */
export async function checkModbus(profile: ModbusProfile): Promise<Verdict[]> {
  const { devices, closePorts } = connect(profile);
  const verdicts: Verdict[] = [];
  for (const { client, settings } of devices.values())
    verdicts.push(...(await attempt(() => checkDevice(client, settings))));
  await closePorts();
  return verdicts;
}
