import { InputError } from '../core/errors.js';
import { type GuestSymbol, Symbols } from '../core/program/symbols.js';
import { Access, ADDRESS_LIMIT } from './memory/mappings.js';

export interface Segment {
  readonly address: number;
  /** Where a bare-metal loader puts the contents, from where start-up code copies them. */
  readonly physicalAddress: number;
  readonly size: number;
  readonly contents: Uint8Array;
  readonly access: number;
}

/** A static RISC-V executable. A position-independent one has already been given its place. */
export interface Executable {
  readonly wordBits: 32 | 64;
  readonly entry: number;
  /** What has been added to each of the file's addresses. */
  readonly base: number;
  readonly segments: readonly Segment[];
  readonly programHeaders: { readonly address: number; readonly size: number; readonly count: number };
  readonly executableStack: boolean;
  readonly symbols: Symbols;
  /** Tells quickly whether some symbol's name ends in this text. */
  mentions(text: string): boolean;
  section(name: string): { readonly contents: Uint8Array; readonly compressed: boolean } | undefined;
}

const COMPILE = 'riscv64-linux-gnu-gcc -O2 -static';
const RISC_V = 243;
const POSITION_INDEPENDENT_BASE = 0x400000;
const MOST_SEGMENTS = 128;
const LONGEST_NAME = 1024;

const ARCHITECTURES: Record<number, string> = {
  2: 'SPARC',
  3: 'x86',
  8: 'MIPS',
  20: 'PowerPC',
  21: 'PowerPC',
  22: 'IBM Z',
  40: 'Arm',
  43: 'SPARC',
  62: 'x86-64',
  183: 'AArch64',
  258: 'LoongArch',
};

enum FileType {
  Object = 1,
  Executable = 2,
  Shared = 3,
}

enum SegmentType {
  Load = 1,
  Interpreter = 3,
  Stack = 0x6474e551,
}

enum SymbolType {
  Section = 3,
  File = 4,
  ThreadLocal = 6,
}

const SYMBOL_TABLE = 2;
const COMPRESSED = 0x800;
const RESERVED_SECTIONS = 0xff00;

export function isElf(bytes: Uint8Array): boolean {
  return bytes[0] === 0x7f && bytes[1] === 0x45 && bytes[2] === 0x4c && bytes[3] === 0x46;
}

/** Reads an executable, or says why `name` is not one that can run. */
export function readExecutable(bytes: Uint8Array, name: string): Executable {
  if (!isElf(bytes)) throw new InputError(`${name} ${describeOtherFile(bytes)}`);
  return new ElfReader(bytes, name).read();
}

function describeOtherFile(bytes: Uint8Array): string {
  if (bytes.length === 0) return `is empty; build it with ${COMPILE}`;
  const start = String.fromCharCode(...bytes.subarray(0, 4096));
  if ('\x7fELF'.startsWith(start)) return 'is truncated; copy or build it again';
  if (start.startsWith('#!')) return 'is a script; give the static RISC-V executable that it runs';
  if (/^(MZ|[\xce\xcf]\xfa\xed\xfe|\xca\xfe\xba\xbe)/.test(start)) {
    return `is a Windows or macOS executable, not RISC-V; build it with ${COMPILE}`;
  }
  if (/#\s*include|\bmain\s*\(/.test(start.replaceAll('\0', ''))) {
    return `is C or C++ source, not an executable; compile it first with ${COMPILE}`;
  }
  if (/^[ \t]*(\w+:[ \t]*)?(\.text|\.data|ecall|li|addi)\b/m.test(start)) {
    return 'looks like assembly; give it a name that ends in .s';
  }
  return `is not an ELF executable; build one with ${COMPILE}`;
}

/** Where a field lies is given as a pair: its offset in ELF32, and in ELF64. */
class ElfReader {
  private readonly view: DataView;
  private readonly wide: boolean;

  constructor(
    private readonly bytes: Uint8Array,
    private readonly name: string,
  ) {
    this.view = new DataView(bytes.buffer, bytes.byteOffset, bytes.length);
    this.wide = bytes[4] === 2;
  }

  read(): Executable {
    const base = this.checkHeader() === FileType.Shared ? POSITION_INDEPENDENT_BASE : 0;
    const table = this.word(0, 28, 32);
    const size = this.half(0, 42, 54);
    const count = this.half(0, 44, 56);
    if (count === 0 || count > MOST_SEGMENTS || size !== (this.wide ? 56 : 32)) {
      throw this.damaged(`it claims ${count} segment headers of ${size} bytes`);
    }
    this.require(table, size * count);

    const segments: Segment[] = [];
    let headersAddress = 0;
    let executableStack = false;
    for (let header = table; header < table + size * count; header += size) {
      const type = this.view.getUint32(header, true);
      if (type === SegmentType.Interpreter) throw this.refuse('is dynamically linked; link it again with -static');
      if (type === SegmentType.Stack) executableStack = (this.access(header) & Access.Execute) !== 0;
      if (type !== SegmentType.Load || this.word(header, 20, 40) === 0) continue;
      const segment = this.segment(header, base);
      const intoSegment = table - this.word(header, 4, 8);
      if (intoSegment >= 0 && intoSegment < segment.contents.length) headersAddress = segment.address + intoSegment;
      segments.push(segment);
    }
    const entry = base + this.word(0, 24, 24);
    this.checkLayout(segments, entry, base !== 0);
    return {
      wordBits: this.wide ? 64 : 32,
      entry,
      base,
      segments,
      programHeaders: { address: headersAddress, size, count },
      executableStack,
      symbols: new Symbols(() => this.symbols(base)),
      mentions: (text) => this.mentions(text),
      section: (name) => this.section(name),
    };
  }

  private checkHeader(): FileType {
    this.require(0, this.wide ? 64 : 52);
    const littleEndian = this.bytes[5] !== 2;
    const machine = this.view.getUint16(18, littleEndian);
    if (machine !== RISC_V) {
      const architecture = ARCHITECTURES[machine] ?? `another architecture (ELF machine ${machine})`;
      throw this.refuse(`is built for ${architecture}, not RISC-V; build it with ${COMPILE}`);
    }
    if (!littleEndian) throw this.refuse('is big-endian; build it again without -mbig-endian');
    if (!this.wide && this.bytes[4] !== 1) throw this.damaged('it is neither 32-bit nor 64-bit');
    const type = this.half(0, 16, 16);
    if (type === FileType.Object) throw this.refuse(`is an object file; link it with ${COMPILE}`);
    if (type !== FileType.Executable && type !== FileType.Shared) {
      throw this.refuse(`is an ELF file but not an executable; build one with ${COMPILE}`);
    }
    return type;
  }

  private segment(header: number, base: number): Segment {
    const offset = this.word(header, 4, 8);
    const address = base + this.word(header, 8, 16);
    const physicalAddress = base + this.word(header, 12, 24);
    const fileSize = this.word(header, 16, 32);
    const size = this.word(header, 20, 40);
    if (fileSize > size) throw this.damaged('a segment holds more than it has room for');
    if (address + size > ADDRESS_LIMIT) {
      throw this.refuse(
        `has a segment of ${size} bytes at 0x${address.toString(16)}, beyond the 4 GiB that a guest has; link it lower or make it smaller`,
      );
    }
    if (fileSize > 0) this.require(offset, fileSize);
    const contents = this.bytes.subarray(offset, offset + fileSize);
    return { address, physicalAddress, size, contents, access: this.access(header) };
  }

  private checkLayout(segments: Segment[], entry: number, shared: boolean): void {
    segments.sort((a, b) => a.address - b.address);
    for (let index = 1; index < segments.length; index++) {
      const before = segments[index - 1];
      if (before.address + before.size > segments[index].address) throw this.damaged('its segments overlap');
    }
    if (shared && entry === POSITION_INDEPENDENT_BASE) {
      throw this.refuse('is a shared library; link a program with -static');
    }
    if (!segments.some(({ address, contents }) => entry >= address && entry < address + contents.length)) {
      throw this.damaged(`its entry point 0x${entry.toString(16)} is in none of its segments`);
    }
  }

  private access(header: number): number {
    const flags = this.half(header, 24, 4);
    return (flags & 6 ? Access.Read : 0) | (flags & 2 ? Access.Write : 0) | (flags & 1 ? Access.Execute : 0);
  }

  /** Where each section's header lies. A program runs without its sections, so a damaged table counts as none. */
  private sectionHeaders(): number[] {
    const first = this.word(0, 32, 40);
    const size = this.wide ? 64 : 40;
    const count = this.half(0, 48, 60);
    return first + count * size > this.bytes.length ? [] : Array.from({ length: count }, (_, at) => first + at * size);
  }

  private contents(header: number): Uint8Array {
    const offset = this.word(header, 16, 24);
    return this.bytes.subarray(offset, offset + this.word(header, 20, 32));
  }

  private section(name: string): ReturnType<Executable['section']> {
    const headers = this.sectionHeaders();
    const ofNames = headers[this.half(0, 50, 62)];
    if (ofNames === undefined) return undefined;
    const names = this.contents(ofNames);
    const header = headers.find((at) => {
      const start = this.view.getUint32(at, true);
      return String.fromCharCode(...names.subarray(start, start + name.length + 1)) === `${name}\0`;
    });
    if (header === undefined) return undefined;
    return { contents: this.contents(header), compressed: (this.half(header, 8, 8) & COMPRESSED) !== 0 };
  }

  private symbolSections(): { table: Uint8Array; names: Uint8Array } | null {
    const headers = this.sectionHeaders();
    for (const header of headers) {
      const link = headers[this.half(header, 24, 40)];
      if (this.view.getUint32(header + 4, true) === SYMBOL_TABLE && link !== undefined) {
        return { table: this.contents(header), names: this.contents(link) };
      }
    }
    return null;
  }

  private mentions(text: string): boolean {
    const names = this.symbolSections()?.names;
    if (names === undefined) return false;
    for (let end = names.indexOf(0, text.length); end >= 0; end = names.indexOf(0, end + 1)) {
      let matched = 0;
      while (matched < text.length && names[end - text.length + matched] === text.charCodeAt(matched)) matched++;
      if (matched === text.length) return true;
    }
    return false;
  }

  private symbols(base: number): GuestSymbol[] {
    const sections = this.symbolSections();
    if (sections === null) return [];
    const { table, names } = sections;
    const size = this.wide ? 24 : 16;
    const first = table.byteOffset - this.bytes.byteOffset;
    const decoder = new TextDecoder();
    const found: GuestSymbol[] = [];
    for (let at = first; at + size <= first + table.length; at += size) {
      const type = this.bytes[at + (this.wide ? 4 : 12)] & 15;
      const section = this.half(at, 14, 6);
      if (section === 0 || section >= RESERVED_SECTIONS) continue;
      if (type === SymbolType.Section || type === SymbolType.File || type === SymbolType.ThreadLocal) continue;
      const start = this.view.getUint32(at, true);
      const text = names.subarray(start, start + LONGEST_NAME);
      const name = decoder.decode(text.subarray(0, text.indexOf(0)));
      // `$x` and `$d` only mark where code and data begin.
      if (name === '' || name.startsWith('$') || name.startsWith('.L')) continue;
      found.push({ name, address: (base + this.word(at, 4, 8)) | 0, size: this.word(at, 8, 16) });
    }
    // Of aliases, a sized symbol beats a label, and `raise` beats `__GI_raise`.
    return found.sort((a, b) => Math.sign(a.size) - Math.sign(b.size) || b.name.length - a.name.length);
  }

  private half(start: number, narrow: number, wide: number): number {
    return this.view.getUint16(start + (this.wide ? wide : narrow), true);
  }

  private word(start: number, narrow: number, wide: number): number {
    if (!this.wide) return this.view.getUint32(start + narrow, true);
    return this.view.getUint32(start + wide, true) + this.view.getUint32(start + wide + 4, true) * 2 ** 32;
  }

  private require(offset: number, length: number): void {
    if (offset + length <= this.bytes.length) return;
    throw this.refuse(
      `is truncated (${this.bytes.length} bytes of at least ${offset + length}); copy or build it again`,
    );
  }

  private damaged(how: string): InputError {
    return this.refuse(`is damaged: ${how}; build it again`);
  }

  private refuse(why: string): InputError {
    return new InputError(`${this.name} ${why}`);
  }
}
