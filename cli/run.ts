import type { Command } from 'commander';
import { loadGuest } from '../core/program/load.js';
import { NodeHost } from '../host/node-host.js';
import { readProgram } from '../library/programs.js';
import { writeResult } from '../library/write.js';
import { Simulation } from '../simulation/simulation.js';
import type { Region } from '../simulation/stats.js';
import { addMachineOptions, addRegionOptions, chooseMachine, type MachineFlags } from './options.js';
import { formatSummary } from './summary.js';

interface RunFlags extends MachineFlags, Region {
  readonly stats?: string;
  readonly check: boolean;
}

export function define(command: Command): void {
  command.argument('[program]').argument('[arguments...]');
  addRegionOptions(addMachineOptions(command))
    .option('--stats <file>', 'write the statistics as JSON')
    .option('--no-check', 'do not compare each instruction with the reference')
    .action(run);
}

async function run(path: string | undefined, args: string[], flags: RunFlags): Promise<void> {
  const { machine, region } = await chooseMachine(flags);
  const { name, bytes } = readProgram(path);
  const guest = loadGuest(bytes, { name, args, host: new NodeHost() });
  const stats = new Simulation(guest, machine, { ...region, program: name, check: flags.check }).run();
  if (stats.message) process.stderr.write(`resflow: ${stats.message}\n`);
  process.stderr.write(formatSummary(stats, machine));
  if (flags.stats) writeResult(flags.stats, `${JSON.stringify(stats, null, 2)}\n`);
  process.exitCode = stats.exitCode;
}
