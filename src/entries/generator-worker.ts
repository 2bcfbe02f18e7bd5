import { parentPort, workerData } from "node:worker_threads";
import { fulfil } from "../generators/run.ts";

parentPort?.postMessage(await fulfil(workerData));
