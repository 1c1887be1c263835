export interface GuestSymbol {
  readonly name: string;
  /** An int32, like every address. */
  readonly address: number;
  /** 0 for a bare label. */
  readonly size: number;
}

export function hex(address: number): string {
  return `0x${(address >>> 0).toString(16)}`;
}

/** An executable's names for its addresses. They are read only when first wanted, which most runs never do. */
export class Symbols {
  private sorted: readonly GuestSymbol[] | null = null;

  /** Of several names for one address, `read` gives the best last. */
  constructor(private readonly read: () => GuestSymbol[]) {}

  /** By address. */
  get all(): readonly GuestSymbol[] {
    this.sorted ??= this.read().sort((a, b) => (a.address >>> 0) - (b.address >>> 0));
    return this.sorted;
  }

  addressOf(name: string): number | undefined {
    return this.all.findLast((symbol) => symbol.name === name)?.address;
  }

  /** The function, object or label that an address lies in. */
  at(address: number): GuestSymbol | undefined {
    const { all } = this;
    let low = 0;
    let high = all.length;
    while (low < high) {
      const middle = (low + high) >> 1;
      if (all[middle].address >>> 0 <= address >>> 0) low = middle + 1;
      else high = middle;
    }
    if (low === 0) return undefined;
    const symbol = all[low - 1];
    return (address - symbol.address) >>> 0 < (symbol.size || LABEL_REACH) ? symbol : undefined;
  }

  /** As in `main+0x1c`, or empty. */
  nameOf(address: number): string {
    const symbol = this.at(address);
    if (symbol === undefined) return '';
    return symbol.address === (address | 0) ? symbol.name : `${symbol.name}+${hex(address - symbol.address)}`;
  }

  /** As in `0x1057c (main+0x1c)`. Control characters in a name are kept from the terminal. */
  describe(address: number): string {
    const name = this.nameOf(address).replace(/\p{Cc}/gu, '?');
    return name === '' ? hex(address) : `${hex(address)} (${name})`;
  }
}

/** How far a label without a size is taken to extend. */
const LABEL_REACH = 0x10000;
