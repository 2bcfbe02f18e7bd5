// The pendant's USB receiver, through the WebUSB interface of the `usb` package.
import { Fault } from "../../values/problem.ts";
import { DISPLAY_REPORT, INPUT_LENGTH, USB_ID } from "./whb04b.ts";

/** As much of the package as is used here. It is optional, so its own types may be missing. */
interface UsbDevice {
  open(): Promise<void>;
  close(): Promise<void>;
  detachKernelDriver(interfaceNumber: number): Promise<void>;
  claimInterface(interfaceNumber: number): Promise<void>;
  releaseInterface(interfaceNumber: number): Promise<void>;
  transferIn(endpoint: number, length: number, timeoutMs: number): Promise<{ data?: DataView }>;
  controlTransferOut(setup: typeof SHOW_SETUP, data: Uint8Array): Promise<unknown>;
}

export interface Usb {
  findDeviceByIds(vendor: number, product: number): Promise<UsbDevice | undefined>;
}

const INTERFACE = 0;
const ENDPOINT = 1;
const READ_TIMEOUT_MS = 500;
const SET_REPORT = 0x09;
const FEATURE_REPORT = 0x0300;
/** The control transfer that sends a report to the display. */
const SHOW_SETUP = {
  requestType: "class",
  recipient: "interface",
  request: SET_REPORT,
  value: FEATURE_REPORT | DISPLAY_REPORT,
  index: INTERFACE,
} as const;

export async function loadUsb(): Promise<Usb> {
  const name: string = "usb";
  try {
    return (await import(name)).usb;
  } catch {
    const remedy = 'Install toolpost with its optional dependencies, or run "npm install usb" beside it.';
    throw new Fault("pendant", 'the pendant needs the package "usb", which cannot be loaded', { remedy });
  }
}

/** False too where the package is missing, or USB cannot be searched. */
export const isPluggedIn = (): Promise<boolean> =>
  loadUsb()
    .then((usb) => usb.findDeviceByIds(USB_ID.vendor, USB_ID.product))
    .then(Boolean, () => false);

export class Receiver {
  private readonly device: UsbDevice;

  private constructor(device: UsbDevice) {
    this.device = device;
  }

  /** Null if none is plugged in. Throws a `Fault` if one is, but cannot be used. */
  static async find(usb: Usb): Promise<Receiver | null> {
    const device = await usb.findDeviceByIds(USB_ID.vendor, USB_ID.product).catch(() => undefined);
    if (!device) return null;
    const receiver = new Receiver(device);
    try {
      await device.open();
      // Linux gives it to its own HID driver first; elsewhere, and the second time, there is nothing to detach.
      await device.detachKernelDriver(INTERFACE).catch(() => {});
      await device.claimInterface(INTERFACE);
      return receiver;
    } catch (error) {
      await receiver.close();
      const remedy = "Close any other program that uses it, and add the udev rule of docs/pendant.md.";
      throw new Fault("pendant", `the pendant cannot be opened: ${(error as Error).message}`, { remedy });
    }
  }

  /** Null if nothing came for a while, which the package reports as a cancelled transfer. Throws once it is gone. */
  async read(): Promise<DataView | null> {
    try {
      return (await this.device.transferIn(ENDPOINT, INPUT_LENGTH, READ_TIMEOUT_MS)).data ?? null;
    } catch (error) {
      if (/cancelled|timed? ?out/i.test((error as Error).message)) return null;
      throw error;
    }
  }

  async show(reports: readonly Uint8Array[]): Promise<void> {
    for (const report of reports) await this.device.controlTransferOut(SHOW_SETUP, report);
  }

  async close(): Promise<void> {
    await this.device.releaseInterface(INTERFACE).catch(() => {});
    await this.device.close().catch(() => {});
  }
}
