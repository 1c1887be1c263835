/** Something the user can put right. The message is one line that names the cause and the remedy. */
export class InputError extends Error {
  override readonly name = 'InputError';
}
