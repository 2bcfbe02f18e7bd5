import { runMotionProcess } from "../runtime/live/motion.ts";

runMotionProcess();
