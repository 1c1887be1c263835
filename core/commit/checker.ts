import { type Instruction, ifRegister, Kind, REGISTERS } from '../isa/instruction.js';
import type { Datapath } from '../isa/isa.js';
import type { Guest } from '../program/guest.js';
import { hex } from '../program/symbols.js';
import type { CommitRecord } from './commit-record.js';
import { Divergence, type Mismatch } from './divergence.js';

function wideHex(low: number, high: number): string {
  return high === 0 ? hex(low) : hex(high) + (low >>> 0).toString(16).padStart(8, '0');
}

/**
 * Interprets each committing instruction afresh, and throws `Divergence` if the machine's record differs.
 *
 * It reads the architected registers and memory. Only the commit unit changes those, and only with what has passed
 * this check, so they are at every step what the reference interpreter's would be.
 */
export class Checker {
  private readonly datapath: Datapath;
  /** While the guest's code is still this, no instruction can be stale. */
  private readonly firstCode: number;

  constructor(private readonly guest: Guest) {
    this.datapath = guest.isa.createDatapath(guest.hart);
    this.firstCode = guest.codeVersion;
  }

  /** `n` instructions have committed before. */
  check(record: CommitRecord, n: number): void {
    const { guest, datapath } = this;
    const { registers } = guest.hart;
    const { instruction } = record;
    const { kind, source1, source2, source3 } = instruction;
    if (kind === Kind.Serial || guest.codeVersion !== this.firstCode) this.checkDecoding(instruction, false, n);

    const has1 = ifRegister(source1);
    const has2 = ifRegister(source2);
    const at1 = 2 * (source1 & (REGISTERS - 1));
    const at2 = 2 * (source2 & (REGISTERS - 1));
    const low1 = registers[at1] & has1;
    const high1 = registers[at1 + 1] & has1;
    const low2 = registers[at2] & has2;
    const high2 = registers[at2 + 1] & has2;
    // Each term is zero when its field agrees. Naming the field is left to the cold path.
    let differs = ((record.low1 ^ low1) | (record.high1 ^ high1)) & has1;
    differs |= ((record.low2 ^ low2) | (record.high2 ^ high2)) & has2;
    let low3 = 0;
    let high3 = 0;
    if (source3 >= 0) {
      low3 = registers[2 * source3];
      high3 = registers[2 * source3 + 1];
      differs |= (record.low3 ^ low3) | (record.high3 ^ high3);
    }

    datapath.execute(instruction, low1, high1, low2, high2, low3, high3);
    if (kind === Kind.Load || kind === Kind.Store) differs |= record.address ^ datapath.address;
    if (kind === Kind.Load && !datapath.faulted) {
      const { memory } = guest;
      if (memory.load(datapath.address, instruction.bytes)) datapath.finishLoad(instruction, memory.low, memory.high);
      else datapath.faulted = true;
    }
    if (record.faulted !== datapath.faulted) differs = 1;
    else if (!datapath.faulted) {
      differs |= (record.nextPc ^ datapath.nextPc) | (record.flags ^ datapath.flags);
      differs |= ((record.low ^ datapath.low) | (record.high ^ datapath.high)) & ifRegister(instruction.destination);
    }
    if (differs !== 0) throw new Divergence(guest, instruction, n, this.firstMismatch(record));
  }

  /** Memory must still hold the instruction that the machine fetched, and only a serial one may act as such. */
  checkDecoding(instruction: Instruction, serial: boolean, n: number): void {
    const { guest } = this;
    const { bits, kind } = guest.decode(instruction.pc);
    if (bits === instruction.bits && serial === (kind === Kind.Serial)) return;
    const mismatch =
      bits === instruction.bits
        ? { field: 'its kind', got: serial ? 'serial' : 'ordinary', expected: serial ? 'ordinary' : 'serial' }
        : { field: 'its encoding', got: hex(instruction.bits), expected: hex(bits) };
    throw new Divergence(guest, instruction, n, mismatch);
  }

  /** In the order of cause and effect. */
  private firstMismatch(record: CommitRecord): Mismatch {
    const { datapath, guest } = this;
    const { registers } = guest.hart;
    const { instruction } = record;
    const { kind, destination } = instruction;
    const fields: Mismatch[] = [];
    const add = (field: string, got: string, expected: string): number => fields.push({ field, got, expected });
    const addSource = (role: string, register: number, low: number, high: number): void => {
      if (register < 0) return;
      const expected = wideHex(registers[2 * register], registers[2 * register + 1]);
      add(`${role} (${guest.isa.registerName(register)})`, wideHex(low, high), expected);
    };
    addSource('source 1', instruction.source1, record.low1, record.high1);
    addSource(kind === Kind.Store ? 'the store data' : 'source 2', instruction.source2, record.low2, record.high2);
    addSource('source 3', instruction.source3, record.low3, record.high3);
    if (kind === Kind.Load || kind === Kind.Store) {
      add('the memory address', hex(record.address), hex(datapath.address));
    }
    add('the fault mark', record.faulted ? 'set' : 'clear', datapath.faulted ? 'set' : 'clear');
    if (destination >= 0) {
      const field = `the result (${guest.isa.registerName(destination)})`;
      add(field, wideHex(record.low, record.high), wideHex(datapath.low, datapath.high));
    }
    add('the next address', hex(record.nextPc), hex(datapath.nextPc));
    add('the set of floating-point flags', hex(record.flags), hex(datapath.flags));
    return fields.find(({ got, expected }) => got !== expected) as Mismatch;
  }
}
