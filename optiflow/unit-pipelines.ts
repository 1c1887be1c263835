import type { FlowStation } from './station.js';

/** An operation on its way through a function unit, with the name of the station that it returns to. */
export class Operation {
  id = 0;
  low = 0;
  high = 0;

  constructor(public station: FlowStation) {}
}

/** The results that come back in one cycle. */
export class Returns {
  count = 0;
  readonly operations: Operation[] = [];

  add(station: FlowStation, low: number, high: number): void {
    if (this.count === this.operations.length) this.operations.push(new Operation(station));
    const operation = this.operations[this.count++];
    operation.station = station;
    operation.id = station.id;
    operation.low = low;
    operation.high = high;
  }
}

/** Everything in the function units and on their buses, by the cycle in which it reaches its station. */
export class UnitPipelines {
  private readonly wheel: Returns[];
  private readonly mask: number;

  constructor(longest: number) {
    this.wheel = Array.from({ length: 2 ** Math.ceil(Math.log2(longest + 1)) }, () => new Returns());
    this.mask = this.wheel.length - 1;
  }

  at(cycle: number): Returns {
    return this.wheel[cycle & this.mask];
  }
}
