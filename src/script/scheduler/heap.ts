// Looks at the JavaScript heap, where the platform allows it.
// Invariant: nothing is imported or loaded until a script's memory is first measured.

export interface HeapProbe {
  /** The bytes in use, garbage and buffers included. */
  usedBytes(): number;
  /** The bytes at which the engine would end the process. */
  readonly capacity?: number;
  collectGarbage?(): void;
}

interface PlatformProbe extends HeapProbe {
  /** Collects the young generation, and returns how many milliseconds that took. */
  timeYoungCollection?(): number;
}

type Collect = (options?: { type: 'minor' }) => void;

/** The little of Node, and of Chromium, that is used here. */
interface Platform {
  process?: {
    getBuiltinModule?(name: string): unknown;
    memoryUsage?(): { heapUsed: number; external: number };
  };
  performance: { memory?: { usedJSHeapSize: number; jsHeapSizeLimit: number } };
  gc?: Collect;
}

interface V8Module {
  getHeapStatistics(): { used_heap_size: number; external_memory: number; heap_size_limit: number };
  setFlagsFromString(flags: string): void;
}

interface VmModule {
  runInNewContext(code: string): Collect | undefined;
}

/** V8's limit includes this, though nothing can stay in it. */
const YOUNG_GENERATION_BYTES = 48 * 1024 * 1024;

/** No script can be near the end of the heap with less than this in use. */
const SMALL_HEAP_BYTES = 16 * 1024 * 1024;

let detected: PlatformProbe | null | undefined;

export function detectHeapProbe(): PlatformProbe | undefined {
  if (detected === undefined) detected = probeFor(globalThis as Platform) ?? null;
  return detected ?? undefined;
}

/** Whether a routine look at the heap can do without a probe, which takes Node 4 ms to load. */
export function isHeapStillSmall(): boolean {
  try {
    return detected === undefined && bytesInUse((globalThis as Platform).process) < SMALL_HEAP_BYTES;
  } catch {
    // It is not Node, or Node could not open the file that it reads the process's size from.
    return false;
  }
}

function bytesInUse(node: Platform['process']): number {
  const { heapUsed, external } = node!.memoryUsage!();
  return heapUsed + external;
}

function probeFor({ process: node, performance, gc }: Platform): PlatformProbe | undefined {
  const v8 = node?.getBuiltinModule?.('node:v8') as V8Module | undefined;
  if (v8 !== undefined) return v8Probe(v8, () => node?.getBuiltinModule?.('node:vm') as VmModule, gc);
  if (node?.memoryUsage !== undefined) return { usedBytes: () => bytesInUse(node), collectGarbage: gc };
  const capacity = performance.memory?.jsHeapSizeLimit;
  return capacity
    ? { usedBytes: () => performance.memory!.usedJSHeapSize, capacity, collectGarbage: gc }
    : undefined;
}

function v8Probe(v8: V8Module, loadVm: () => VmModule, gc: Collect | undefined): PlatformProbe {
  const limit = v8.getHeapStatistics().heap_size_limit;
  function findCollect(): Collect {
    while (gc === undefined) {
      // Only contexts that are made while the flag is on get the function. Another thread may turn it off.
      v8.setFlagsFromString('--expose-gc');
      gc = loadVm().runInNewContext('globalThis.gc');
      v8.setFlagsFromString('--no-expose-gc');
    }
    return gc;
  }
  return {
    capacity: Math.max(limit - YOUNG_GENERATION_BYTES, limit / 2),
    usedBytes() {
      const { used_heap_size: heap, external_memory: external } = v8.getHeapStatistics();
      return heap + external;
    },
    collectGarbage: () => findCollect()(),
    timeYoungCollection() {
      const [collect, start] = [findCollect(), performance.now()];
      collect({ type: 'minor' });
      return performance.now() - start;
    },
  };
}
