import { workerData } from "node:worker_threads";
import { serveLink } from "../runtime/live/link.ts";

serveLink(workerData);
