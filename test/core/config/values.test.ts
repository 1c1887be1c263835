import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { bytes, choice, count, flag } from '../../../core/config/parameter.js';
import { decodeText, nearestName } from '../../../core/config/text.js';
import { formatBytes, parseBytes, parseCount, parseValue } from '../../../core/config/values.js';
import { InputError } from '../../../core/errors.js';

describe('counts and sizes', () => {
  test.each(['2000000', '2M', '2m', '2e6', '2E+06', '2_000_000', '2,000,000', '2\u00a0000\u00a0000', '2000k', ' 2 M '])(
    '%s is two million',
    (written) => expect(parseCount(written, '--limit')).toBe(2_000_000),
  );

  test('a fraction of a unit is exact, and so is a long count', () => {
    expect(['1.1M', '8.2M', '4.35k'].map((written) => parseCount(written, 'x'))).toEqual([1_100_000, 8_200_000, 4350]);
    expect(parseCount('9007199254740991', 'x')).toBe(Number.MAX_SAFE_INTEGER);
  });

  test.each([
    '',
    '-1',
    '1.5',
    '1,5M',
    '2.000',
    '2MM',
    'many',
    '1e99',
    'Infinity',
    '1constructor',
    1.5,
    null,
    true,
    [1],
  ])('%j is no count', (written) =>
    expect(() => parseCount(written, '--limit')).toThrow(/^--limit is .*not a count; write/),
  );

  test.each(['65536', '64k', '64K', '64KB', '64kB', '64KiB', '64 kib', '0x10000', '0.0625MiB', 65536])(
    '%s is 64 KiB',
    (written) => expect(parseBytes(written, 'size')).toBe(65536),
  );

  test('a size reads back as it was printed', () => {
    const sizes = fc.tuple(fc.nat(5000), fc.nat(32)).map(([some, shift]) => some * 2 ** shift);
    const property = fc.property(sizes, (size) => parseBytes(formatBytes(size), 'size') === size);
    fc.assert(property, { seed: 1 });
  });
});

describe('values', () => {
  test('take any letter case and the usual spellings', () => {
    expect(['TRUE', 'yes', 'On', 1, true].map((text) => parseValue('k', flag(false, ''), text))).not.toContain(false);
    expect(['False', 'no', 'off', 0].map((text) => parseValue('k', flag(true, ''), text))).not.toContain(true);
    expect(parseValue('k', choice(['release', 'first-come'], ''), 'First_Come')).toBe('first-come');
    expect(parseValue('k', count(1, 1, 8192, ''), '4k')).toBe(4096);
  });

  test('are refused with what would do instead', () => {
    expect(() => parseValue('k', flag(false, ''), '-1')).toThrow('write true or false');
    expect(() => parseValue('k', choice(['a', 'b'], ''), 'c')).toThrow('k is "c"; choose from a, b');
    expect(() => parseValue('k', bytes(64, 64, 2 ** 20, ''), '2M')).toThrow(
      '2MiB, out of range; choose from 64 to 1MiB',
    );
    expect(() => parseValue('k', count(1, 1, 8, ''), undefined)).toThrow(InputError);
  });
});

describe('text', () => {
  const text = '# café\r\nkey: 1\r\n';
  const utf16 = (marked: string) => Buffer.from(marked, 'utf16le');

  test.each(
    Object.entries({
      'UTF-8': Buffer.from(text),
      'UTF-8 with a mark': Buffer.from(`\ufeff${text}`),
      'UTF-16LE': utf16(`\ufeff${text}`),
      'UTF-16BE': utf16(`\ufeff${text}`).swap16(),
      'UTF-16LE without a mark': utf16(text),
      'UTF-16BE without a mark': utf16(text).swap16(),
      'Windows-1252': Buffer.from(text, 'latin1'),
      'carriage returns alone': Buffer.from(text.replaceAll('\n', '')),
    }),
  )('decodes %s', (_, encoded) => expect(decodeText(encoded)).toBe('# café\nkey: 1\n'));

  test('a suggestion is near, or there is none', () => {
    const names = ['levo.busSpan', 'levo.buses', 'memory.l1d.size'];
    const written = ['levo.bussapn', 'busSpan', 'l1d.size', 'colour'];
    expect(written.map((name) => nearestName(name, names))).toEqual([names[0], names[0], names[2], undefined]);
  });
});
