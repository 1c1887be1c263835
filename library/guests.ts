import { restoreCheckpoint } from '../core/program/checkpoint.js';
import { isCheckpoint } from '../core/program/checkpoint-format.js';
import type { Guest } from '../core/program/guest.js';
import { type LoadOptions, loadGuest } from '../core/program/load.js';
import type { Program } from './programs.js';

/** A fresh guest of an executable or a checkpoint. */
export function openGuest({ name, bytes }: Pick<Program, 'name' | 'bytes'>, options: LoadOptions = {}): Guest {
  return (isCheckpoint(bytes) ? restoreCheckpoint : loadGuest)(bytes, { name, ...options });
}
