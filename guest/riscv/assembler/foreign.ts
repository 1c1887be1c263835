import { quote } from './cursor.js';

/** The mnemonics of the standard extensions that are not simulated. The first row that fits wins. */
const EXTENSIONS: readonly (readonly [RegExp, string])[] = [
  [/^v(aes|sha2|sm[34]|gh|gmul|clmul)/, 'Zvk (vector cryptography)'],
  [/^v(set\w*vli?|\w+\.[\w.]+)$/, 'V (vector)'],
  [/\.bf16/, 'Zfbfmin'],
  [/^(fli|fminm|fmaxm|fround(nx)?|fleq|fltq|fcvtmod|fmvh|fmvp)\./, 'Zfa'],
  [/^f(lh|sh|\w+(\.\w+)?\.h(\.\w+)?)$/, 'Zfh (half precision)'],
  [/^f(lq|sq|\w+(\.\w+)?\.q(\.\w+)?)$/, 'Q (quad precision)'],
  [/^clmul[hr]?$/, 'Zbc'],
  [/^(pack[hw]?|brev8|zip|unzip)$/, 'Zbkb'],
  [/^xperm[48]$/, 'Zbkx'],
  [/^(aes(32|64)|sha(256|512)|sm[34])\w+$/, 'Zk (cryptography)'],
  [/^amocas\./, 'Zacas'],
  [/^amo\w+\.[bh]\b/, 'Zabha'],
  [/^cbo\.zero$/, 'Zicboz'],
  [/^cbo\./, 'Zicbom'],
  [/^prefetch\./, 'Zicbop'],
  [/^(c\.)?ntl\./, 'Zihintntl'],
  [/^wrs\./, 'Zawrs'],
  [/^(c\.)?mop\./, 'Zimop'],
  [/^(lpad|sspush|sspopchk|ssrdp)$/, 'Zicfilp or Zicfiss'],
  [/^c\.(lbu|lhu?|s[bh]|[sz]ext\.[bhw]|not|mul)$/, 'Zcb'],
  [/^cm\./, 'Zcmp'],
  [/^(hfence|hlvx?|hsv)\./, 'H (hypervisor)'],
  [/^(sret|sfence\..*)$/, 'S (supervisor mode)'],
  [/^uret$/, 'N (traps in user mode)'],
  [/^th\./, 'T-Head vendor'],
];

const REGISTER_EXTENSIONS: readonly (readonly [RegExp, string])[] = [
  [/^v(l|lenb|type|start|xsat|xrm|csr)$/, 'V (vector)'],
  [/^s(status|ie|tvec|scratch|epc|cause|tval|ip|atp)$/, 'S (supervisor mode)'],
  [/^u(status|ie|tvec|scratch|epc|cause|tval|ip)$/, 'N (traps in user mode)'],
];

function belongs(name: string, table: typeof EXTENSIONS): string | undefined {
  const extension = table.find(([pattern]) => pattern.test(name))?.[1];
  return (
    extension &&
    `${quote(name)} belongs to the ${extension} extension, which is not simulated; keep to rv64gc or rv32gc (a compiler's -march)`
  );
}

/** Why a mnemonic that is no slip cannot be assembled, if that is known. */
export function foreignInstruction(name: string): string | undefined {
  return belongs(name, EXTENSIONS);
}

export function foreignControlRegister(name: string): string | undefined {
  return belongs(name, REGISTER_EXTENSIONS);
}

const ARCHITECTURES: readonly (readonly [RegExp, string])[] = [
  [/^\s*syscall\s*$|[\s,(]\$(zero|[vatsk]\d|sp|ra)\b/, 'MIPS'],
  [/%[re]([abcd]x|[sb]p|[sd]i|ip)\b|^\s*(endbr64|\.intel_syntax)\b/, 'x86'],
  [/^\s*(\.arch\s+arm|stp\s+x29|adrp\s)/, 'Arm'],
];

/** The other architecture that a statement is plainly written for, if any. */
export function architectureOf(statement: string): string | undefined {
  return statement.includes('"') ? undefined : ARCHITECTURES.find(([pattern]) => pattern.test(statement))?.[1];
}

/** A better remedy for an error at a column of a line, if it may come of a habit from another language. */
export function remedyForHabit(message: string, line: string, column: number, source: string): string | undefined {
  const lacking = /'(\w+)' is not defined/.exec(message)?.[1];
  if (lacking !== undefined && new RegExp(`^[ \\t]*#define[ \\t]+${lacking}\\b`, 'm').test(source)) {
    return `#define is only a comment here, so write .equ ${lacking}, VALUE`;
  }
  const semicolon = line.lastIndexOf(';', column - 1);
  const isProse = semicolon >= 0 && /^\s?;[^,;]*$/.test(line.slice(Math.max(0, semicolon - 1)));
  return isProse ? "if this is a comment, begin it with '#', since ';' only separates statements" : undefined;
}

/** The routines that a compiler calls when its target lacks the M, F or D extension. */
const ARITHMETIC =
  /^__(u?(mul|div|mod)si3|(add|sub|mul|div|eq|ne|[lg][te])[sd]f\d|float(un)?si[sd]f|fix(uns)?[sd]fsi|extendsfdf2|truncdfsf2)$/;

/** What to do about a symbol that only a library or a device could define, if its name tells. */
export function remedyForUndefined(name: string, compiled: boolean): string | undefined {
  if (/^(LED_MATRIX|SWITCHES|D_PAD)_\d/.test(name)) return "Ripes's devices are not simulated, so print the result";
  if (!compiled && !/^(printf|scanf|puts|putchar|getchar)$/.test(name)) return undefined;
  if (ARITHMETIC.test(name)) return 'compile with -march=rv32gc or rv64gc, which have an instruction for it';
  const link = (compiler: string): string => `link this file with riscv64-linux-gnu-${compiler} -static, and run that`;
  if (/^(__gxx_personality|_Unwind_Resume)/.test(name)) return `compile with -fno-exceptions, or ${link('g++')}`;
  if (name.startsWith('_ZTVN10__cxxabiv1')) return `compile with -fno-rtti, or ${link('g++')}`;
  return `no library is linked here, so ${link(/^(_Z|__cxa)/.test(name) ? 'g++' : 'gcc')}`;
}
