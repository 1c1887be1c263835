import type { GuestMemory } from '../../core/program/guest.js';
import { Access, ADDRESS_LIMIT, type Mapping, Mappings, PAGE_BYTES, pageCeiling, pageFloor } from './mappings.js';
import { Entry, FRAME_MASK, PageTable, type SavedStorage } from './page-table.js';

export const DEFAULT_MEMORY_LIMIT = 2 ** 30;
/** Frames and page tables together must stay within reach of an int32 offset. */
export const HIGHEST_MEMORY_LIMIT = 2000 * 2 ** 20;

/** Whoever must hear of writes to guarded pages. */
export interface Guardian {
  /** Tells whether these bytes were code or a watched word. */
  overwritten(address: number, bytes: number): boolean;
  /** What may be executed has changed. */
  remapped(): void;
}

/** Whoever must repeat what an environment does to memory. */
export interface Mirror {
  write(address: number, data: Uint8Array): unknown;
  map(start: number, end: number, access: number): void;
  unmap(start: number, end: number): void;
  protect(start: number, end: number, access: number): void;
  move(start: number, end: number, destination: number): void;
  setAliased(start: number, end: number, aliased: boolean): void;
}

/** An address space as plain data. */
export interface SavedSpace extends SavedStorage {
  readonly mappings: readonly Mapping[];
  readonly limit: number;
  readonly resident: number;
}

/**
 * A guest's memory. A page gets a frame when it is first written.
 *
 * Instructions use `load` and `store`, with int32 addresses. The loader and system calls use the rest, with unsigned ones.
 */
export class AddressSpace extends PageTable implements GuestMemory {
  /** What the latest `load` read, zero-extended. */
  low = 0;
  high = 0;
  /** A write hit something that the guardian cares about. Whoever acts on it clears it. */
  disturbed = false;
  /** A write failed because the guest has reached its limit. */
  exhausted = false;
  /** The most bytes of pages that the guest may have written at one time. */
  limit = DEFAULT_MEMORY_LIMIT;
  resident = 0;
  guardian: Guardian | null = null;
  /** While set, `write`, `map`, `unmap`, `protect`, `move` and `setAliased` are repeated there: a system call acts only once. */
  mirror: Mirror | null = null;
  /** The writes to aliased pages since `disturbed` was last cleared. */
  readonly aliasedWrites: { readonly address: number; readonly bytes: number }[] = [];
  mappings: Mappings;
  /** Holds every page that is not among `borrowed`. */
  private lender: AddressSpace | null = null;
  /** The numbers of the pages that have been copied from the lender. */
  private readonly borrowed: Set<number>;

  constructor(original?: AddressSpace) {
    super(original);
    this.mappings = new Mappings(original?.mappings.list.slice());
    this.limit = original?.limit ?? DEFAULT_MEMORY_LIMIT;
    this.resident = original?.resident ?? 0;
    this.lender = original?.lender ?? null;
    this.borrowed = new Set(original?.borrowed);
  }

  /** A copy that takes each page when it is first touched. The lender must not change while the copy is in use. */
  static borrowing(lender: AddressSpace): AddressSpace {
    // A copy of a borrower is small already.
    if (lender.lender !== null) return new AddressSpace(lender);
    const copy = new AddressSpace();
    copy.adoptLayout(lender.mappings.list, lender);
    copy.lender = lender;
    return copy;
  }

  static restore(saved: SavedSpace): AddressSpace {
    const space = new AddressSpace();
    space.restoreStorage(saved);
    space.adoptLayout(saved.mappings, saved);
    return space;
  }

  save(): SavedSpace {
    this.borrowRange(0, ADDRESS_LIMIT);
    return { ...this.saveStorage(), mappings: [...this.mappings.list], limit: this.limit, resident: this.resident };
  }

  /** Reads 1, 2, 4 or 8 bytes into `low` and `high`. False if the guest may not; safe on any address. */
  load(address: number, bytes: number): boolean {
    const entry = this.entry(address);
    const offset = address & 4095;
    if ((entry & Entry.Readable) === 0 || offset + bytes > 4096) return this.loadSlowly(address, bytes);
    const { view } = this;
    const at = (entry & FRAME_MASK) | offset;
    if (bytes >= 4) this.low = view.getInt32(at, true);
    else this.low = bytes === 1 ? view.getUint8(at) : view.getUint16(at, true);
    this.high = bytes === 8 ? view.getInt32(at + 4, true) : 0;
    return true;
  }

  /** Whether `load` would succeed. */
  mayLoad(address: number, bytes: number): boolean {
    const readable = (this.entry(address) & Entry.Readable) !== 0 && (address & 4095) + bytes <= 4096;
    return readable || this.loadSlowly(address, bytes);
  }

  /** Writes 1, 2, 4 or 8 bytes. False, with nothing written, if the guest may not. */
  store(address: number, bytes: number, low: number, high: number): boolean {
    const entry = this.entry(address);
    const offset = address & 4095;
    if ((entry & Entry.Writable) === 0 || offset + bytes > 4096)
      return this.storeSlowly(address >>> 0, bytes, low, high);
    const { view } = this;
    const at = (entry & FRAME_MASK) | offset;
    if (bytes >= 4) view.setInt32(at, low, true);
    else if (bytes === 1) view.setUint8(at, low);
    else view.setUint16(at, low, true);
    if (bytes === 8) view.setInt32(at + 4, high, true);
    return true;
  }

  /** The 16 bits at an even address, or -1 if they may not be executed. The page is guarded from then on. */
  fetch(address: number): number {
    if ((this.mappings.accessAt(address >>> 0) & Access.Execute) === 0) return -1;
    this.guard(address);
    return this.view.getUint16((this.entry(address) & FRAME_MASK) | (address & 4095), true);
  }

  /** From now on the guardian hears of writes to the page that holds this address. */
  guard(address: number): void {
    this.borrow(address);
    this.setEntry(address, (this.entry(address) & ~Entry.Writable) | Entry.Guarded);
  }

  setAliased(start: number, end: number, aliased: boolean): void {
    this.mirror?.setAliased(start, end, aliased);
    for (let address = start; address < end; address += PAGE_BYTES) {
      this.borrow(address);
      if (aliased) this.guard(address);
      this.setEntry(address, aliased ? this.entry(address) | Entry.Aliased : this.entry(address) & ~Entry.Aliased);
    }
  }

  allows(address: number, length: number, access: number): boolean {
    return this.mappings.allow(address, address + length, access);
  }

  /** A copy of a range, whatever its protection. */
  read(address: number, length: number): Uint8Array {
    const copy = new Uint8Array(length);
    for (let done = 0; done < length; ) {
      const offset = (address + done) & 4095;
      const count = Math.min(length - done, PAGE_BYTES - offset);
      this.borrow(address + done);
      const at = (this.entry(address + done) & FRAME_MASK) + offset;
      copy.set(this.bytes.subarray(at, at + count), done);
      done += count;
    }
    return copy;
  }

  /** Fills a mapped range, whatever its protection. False if the guest has reached its limit. */
  write(address: number, data: Uint8Array): boolean {
    this.mirror?.write(address, data);
    for (let done = 0; done < data.length; ) {
      const offset = (address + done) & 4095;
      const count = Math.min(data.length - done, PAGE_BYTES - offset);
      const frame = this.ownFrame(address + done);
      if (frame === 0) return false;
      this.bytes.set(count === data.length ? data : data.subarray(done, done + count), frame + offset);
      if (this.entry(address + done) & Entry.Guarded) this.tellGuardian(address + done, count);
      done += count;
    }
    return true;
  }

  /** Maps fresh zeros over whatever was there. */
  map(start: number, end: number, access: number): void {
    this.mirror?.map(start, end, access);
    this.discard(start, end);
    this.setAccess(start, end, access);
  }

  unmap(start: number, end: number): void {
    this.mirror?.unmap(start, end);
    this.discard(start, end);
    this.setAccess(start, end, null);
  }

  /** Changes the access to a range, or maps it, and keeps its contents. */
  protect(start: number, end: number, access: number): void {
    this.mirror?.protect(start, end, access);
    this.borrowRange(start, end);
    this.eachEntry(start, end, (address, entry) => this.setEntry(address, entry & ~(Entry.Readable | Entry.Writable)));
    this.setAccess(start, end, access);
  }

  /** Hands the frames of one range to another that is mapped and untouched, and leaves zeros behind. */
  move(start: number, end: number, destination: number): void {
    this.mirror?.move(start, end, destination);
    this.borrowRange(start, end);
    this.borrowRange(destination, destination + end - start);
    this.eachEntry(start, end, (address, entry) => {
      this.setEntry(destination + address - start, entry & FRAME_MASK);
      this.setEntry(address, 0);
    });
  }

  /** The addresses of the pages that have been written, in order. */
  residentPages(): number[] {
    const pages: number[] = [];
    this.borrowRange(0, ADDRESS_LIMIT);
    this.eachEntry(0, ADDRESS_LIMIT, (address, entry) => {
      if ((entry & FRAME_MASK) !== 0) pages.push(address);
    });
    return pages;
  }

  private adoptLayout(mappings: readonly Mapping[], { limit, resident }: { limit: number; resident: number }): void {
    this.mappings = new Mappings([...mappings]);
    this.limit = limit;
    this.resident = resident;
  }

  /** Must come before any use of a page's entry but a look at whether it is open. */
  private borrow(address: number): void {
    const { lender, borrowed } = this;
    if (lender === null || borrowed.has(address >>> 12)) return;
    const entry = lender.entry(address);
    if (entry === 0) return;
    borrowed.add(address >>> 12);
    const theirs = entry & FRAME_MASK;
    const frame = theirs === 0 ? 0 : this.allocateFrame();
    if (frame !== 0) this.bytes.set(lender.bytes.subarray(theirs, theirs + PAGE_BYTES), frame);
    this.setEntry(address, frame | (entry & ~FRAME_MASK));
  }

  private borrowRange(start: number, end: number): void {
    this.lender?.eachEntry(start, end, (address) => this.borrow(address));
  }

  private loadSlowly(signedAddress: number, bytes: number): boolean {
    const address = signedAddress >>> 0;
    const last = address + bytes - 1;
    if (!this.makeReadable(address) || !this.makeReadable(last)) return false;
    let low = 0;
    let high = 0;
    for (let at = last; at >= address; at--) {
      high = (high << 8) | (low >>> 24);
      low = (low << 8) | this.bytes[(this.entry(at) & FRAME_MASK) | (at & 4095)];
    }
    this.low = low;
    this.high = high;
    return true;
  }

  private makeReadable(address: number): boolean {
    if ((this.mappings.accessAt(address) & Access.Read) === 0) return false;
    this.borrow(address);
    this.setEntry(address, this.entry(address) | Entry.Readable);
    return true;
  }

  private storeSlowly(address: number, bytes: number, low: number, high: number): boolean {
    const last = address + bytes - 1;
    if (!this.makeWritable(address) || !this.makeWritable(last)) return false;
    for (let index = 0; index < bytes; index++) {
      const at = address + index;
      this.bytes[(this.entry(at) & FRAME_MASK) | (at & 4095)] = (index < 4 ? low : high) >> (8 * (index & 3));
    }
    if ((this.entry(address) | this.entry(last)) & Entry.Guarded) this.tellGuardian(address, bytes);
    return true;
  }

  private makeWritable(address: number): boolean {
    if ((this.mappings.accessAt(address) & Access.Write) === 0 || this.ownFrame(address) === 0) return false;
    const entry = this.entry(address);
    if ((entry & Entry.Guarded) === 0) this.setEntry(address, entry | Entry.Writable);
    return true;
  }

  /** The page's frame, allocated if need be; 0 if that would pass the limit. */
  private ownFrame(address: number): number {
    this.borrow(address);
    const entry = this.entry(address);
    if ((entry & FRAME_MASK) !== 0) return entry & FRAME_MASK;
    if (this.resident + PAGE_BYTES > this.limit) {
      this.exhausted = true;
      return 0;
    }
    const frame = this.allocateFrame();
    this.resident += PAGE_BYTES;
    this.setEntry(address, frame | entry);
    return frame;
  }

  private tellGuardian(address: number, bytes: number): void {
    if (this.guardian?.overwritten(address | 0, bytes)) this.disturbed = true;
    if ((this.entry(address) | this.entry(address + bytes - 1)) & Entry.Aliased) {
      this.aliasedWrites.push({ address, bytes });
      this.disturbed = true;
    }
  }

  private discard(start: number, end: number): void {
    this.borrowRange(start, end);
    this.eachEntry(start, end, (address, entry) => {
      this.setEntry(address, 0);
      if ((entry & FRAME_MASK) === 0) return;
      this.freeFrame(entry & FRAME_MASK);
      this.resident -= PAGE_BYTES;
    });
  }

  private setAccess(start: number, end: number, access: number | null): void {
    const executable = (bits: number | null): boolean => ((bits ?? 0) & Access.Execute) !== 0;
    if (executable(access) || this.mappings.overlapping(start, end).some((mapping) => executable(mapping.access))) {
      this.guardian?.remapped();
    }
    this.mappings.set(pageFloor(start), pageCeiling(end), access);
  }
}
