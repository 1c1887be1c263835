const COMPACT = new Intl.NumberFormat('en-US', { notation: 'compact', maximumSignificantDigits: 3 });
const WHOLE = new Intl.NumberFormat('en-US', { maximumFractionDigits: 0 });

export const decimal = (value: number): string => value.toFixed(2);
export const whole = (value: number): string => WHOLE.format(value);
export const compact = (value: number): string => COMPACT.format(value);
export const percent = (share: number): string => `${(100 * share).toFixed(1)}%`;
export const change = (share: number): string => `${share < 0 ? '' : '+'}${percent(share)}`;
export const times = (ratio: number): string => `${decimal(ratio)}x`;

export function plural(count: number, noun: string): string {
  return `${whole(count)} ${noun}${count === 1 ? '' : 's'}`;
}
