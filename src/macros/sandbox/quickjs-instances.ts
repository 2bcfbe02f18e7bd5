// QuickJS's own memory limit misses large buffers and strings, so each sandbox gets a WebAssembly instance to itself,
// whose memory has a maximum. Making one is asynchronous, and a reload may come while the thread is blocked: so they
// are made ahead, and one that a sandbox has left clean is used again.
import { readFileSync } from "node:fs";
import { setFlagsFromString } from "node:v8";
import loadEmscripten from "@jitl/quickjs-wasmfile-release-sync/emscripten-module";
import { QuickJSFFI } from "@jitl/quickjs-wasmfile-release-sync/ffi";
import {
  type JSContextPointer,
  type JSValueConstPointer,
  type JSValuePointer,
  type OwnedHeapCharPointer,
  type QuickJSEmscriptenModule,
  QuickJSWASMModule,
} from "quickjs-emscripten-core";
import { KEEPS_BYTECODE } from "../../cached.ts";
import { packagePath } from "../../package-root.ts";

interface Memory {
  readonly buffer: ArrayBuffer;
  grow(pages: number): number;
}

declare const WebAssembly: {
  Memory: new (pages: { initial: number; maximum: number }) => Memory;
  Module: new (bytes: Uint8Array) => object;
  Instance: new (module: object, imports: object) => object;
};

const PAGES_PER_MB = 16;
/** What the build of QuickJS starts with, and how much of that is its stack and data. */
const INITIAL_MB = 16;
const RESERVED_MB = 6;

export interface Instance {
  quickJs: QuickJSWASMModule;
  ffi: QuickJSFFI;
  emscripten: QuickJSEmscriptenModule;
  memory: Memory;
  /** The last attempt to grow the memory met the maximum. */
  exhausted: boolean;
  /**
   * Called in place of QuickJS's interrupt handler, so that what it throws unwinds the instance. The build calls it from
   * inside built-ins too (scripts/build/bundle-quickjs.js), where nothing else can end the call.
   */
  poll(): boolean;
  /** What the guest's one host function does; undefined is returned as such. */
  receive(text: string): string | undefined;
}

const IDLE = { poll: () => false, receive: () => undefined };

/** The library's own way to a host function makes a generator and several handles, which doubles the cost of a call. */
function answer(instance: Instance, ctx: JSContextPointer, args: JSValueConstPointer): JSValuePointer {
  const { ffi, emscripten } = instance;
  const request = ffi.QTS_GetString(ctx, ffi.QTS_ArgvGetJSValueConstPointer(args, 0));
  const text = emscripten.UTF8ToString(request);
  ffi.QTS_FreeCString(ctx, request);
  const reply = instance.receive(text);
  const bytes = Buffer.byteLength(reply ?? "") + 1;
  const chars = (reply === undefined ? 0 : emscripten._malloc(bytes)) as OwnedHeapCharPointer;
  if (reply === undefined || chars === 0) return 0 as JSValuePointer;
  emscripten.stringToUTF8(reply, chars, bytes);
  const value = ffi.QTS_NewString(ctx, chars);
  emscripten._free(chars);
  return value;
}

/**
 * V8 optimises a function once it has jumped over so many bytes, and QuickJS's loop is so long that the default is
 * reached in a few dozen steps. Compiling then costs more than all the macros of a short job, and a call that is
 * already running asks for it again and again. This is the most that V8 takes.
 */
const TIERING_BUDGET = 2_000_000_000;

function compile(): object {
  const bytes = readFileSync(packagePath("dist", "quickjs.wasm"));
  // V8 turns down bytecode that was kept under other flags than a new process has.
  if (!KEEPS_BYTECODE) setFlagsFromString(`--wasm-tiering-budget=${TIERING_BUDGET}`);
  return new WebAssembly.Module(bytes);
}

let compiled: object | undefined;

async function instantiate(memoryMb: number): Promise<Instance> {
  compiled ??= compile();
  const module = compiled;
  const pages = { initial: INITIAL_MB * PAGES_PER_MB, maximum: (memoryMb + RESERVED_MB) * PAGES_PER_MB };
  const memory = new WebAssembly.Memory(pages);
  const load = loadEmscripten as unknown as (options: object) => Promise<QuickJSEmscriptenModule>;
  const emscripten = await load({
    wasmMemory: memory,
    instantiateWasm: (imports: object, done: (made: object) => void) => done(new WebAssembly.Instance(module, imports)),
    printErr: () => {},
  });
  emscripten.type = "sync";
  const ffi = new QuickJSFFI(emscripten);
  const quickJs = new QuickJSWASMModule(emscripten, ffi);
  const instance: Instance = { quickJs, ffi, emscripten, memory, exhausted: false, ...IDLE };
  emscripten.callbacks.shouldInterrupt = () => (instance.poll() ? 1 : 0);
  emscripten.callbacks.callFunction = (_asyncify, ctx, _this, _count, args) => answer(instance, ctx, args);
  const grow = memory.grow.bind(memory);
  memory.grow = (more) => {
    instance.exhausted = true;
    const before = grow(more);
    instance.exhausted = false;
    return before;
  };
  return instance;
}

/** Instances that no pool needs, by their memory limit: a test run opens many sessions in a row. */
const unused = new Map<number, Instance[]>();
const MAX_UNUSED = 16;

export class InstancePool {
  private readonly memoryMb: number;
  private readonly free: Instance[] = [];
  private wanted = 0;

  constructor(memoryMb: number) {
    this.memoryMb = memoryMb;
  }

  get size(): number {
    return this.free.length;
  }

  async fill(count: number): Promise<void> {
    this.wanted = count;
    while (this.free.length < count) {
      this.free.push(unused.get(this.memoryMb)?.pop() ?? (await instantiate(this.memoryMb)));
    }
  }

  take(): Instance | undefined {
    return this.free.pop();
  }

  /** Memory never shrinks, so an instance that has grown is kept only while it is needed. */
  give(instance: Instance): void {
    Object.assign(instance, IDLE);
    if (!hasGrown(instance) || this.free.length < this.wanted) this.free.push(instance);
  }

  close(): void {
    const kept = [...(unused.get(this.memoryMb) ?? []), ...this.free.splice(0).filter((free) => !hasGrown(free))];
    unused.set(this.memoryMb, kept.slice(0, MAX_UNUSED));
  }
}

const hasGrown = ({ memory }: Instance): boolean => memory.buffer.byteLength > INITIAL_MB << 20;
