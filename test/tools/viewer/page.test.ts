import { existsSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { type Browser, chromium, type Page } from 'playwright-core';
import { afterAll, afterEach, beforeAll, describe, expect, it } from 'vitest';
import { assemble } from '../../../guest/riscv/assembler/assemble.js';
import { EXAMPLES } from '../../../tools/viewer/examples.js';
import { resflow, scratchFolder } from '../../support/cli.js';
import { missing } from '../../support/toolchain.js';

const CHROMIUM = process.env.RESFLOW_CHROMIUM ?? '/usr/bin/chromium';
const REGION = ['compress', '--skip', '300k', '--warmup', '400', '--set', 'ideal.memory=true'];
const folder = scratchFolder();
const view = (args, input = '') => resflow(['view', '--out', 'page.html', ...args], { cwd: folder, input });
const urlOf = (name) => pathToFileURL(join(folder, name)).href;

describe('resflow view refuses', () => {
  it.each([
    [['compress', '--cycles', '10M'], 'too many for one page; ask for at most'],
    [['compress', '-m', '64-16-8'], 'choose a smaller geometry'],
    [['compress', '-m', 'functional'], 'no stations'],
    [['compress', '--skip', '1G'], 'choose a smaller --skip'],
    [['compress', '--cycles', '0'], 'at least 1'],
  ])('%j in one line', (args, remedy) => {
    const { status, stderr } = view(args);
    expect([status, stderr.split('\n').length]).toEqual([2, 2]);
    expect(stderr).toContain(remedy);
    expect(existsSync(join(folder, 'page.html'))).toBe(false);
  });
});

describe.skipIf(missing(CHROMIUM))('in Chromium', { timeout: 180_000 }, () => {
  let browser: Browser;
  let page: Page;
  const complaints = [];
  const text = (selector) => page.locator(selector).first().textContent();
  const cycle = async () => Number(await text('.position b'));
  const press = (name) => page.getByRole('button', { name, exact: true }).click();
  const station = (number) => page.locator(`[data-station="${number}"]`).first();
  const choose = (label) => page.locator('[name=program]').selectOption({ label });
  const set = (field, value) => page.locator(`[name=${field}]`).fill(value);
  const type = (source) => page.locator('.cm-content').fill(source);
  const source = async () => (await page.locator('.cm-line').allTextContents()).join('\n');
  const tab = (name) => page.getByRole('tab', { name }).first().click();
  const cells = (name) =>
    page
      .locator('.values tr', { hasText: new RegExp(`^${name}`) })
      .locator('code')
      .allTextContents();
  const run = async (fields) => {
    for (const [field, value] of Object.entries(fields)) await (field === 'source' ? type(value) : set(field, value));
    await page.keyboard.press('Control+Enter');
  };
  const seek = (to) => page.getByRole('slider').fill(`${to}`);

  async function stepUntil(...phrases) {
    const told = async () => {
      const details = await text('.inspector');
      return phrases.every((phrase) => details.includes(phrase));
    };
    for (let steps = 0; steps < 40 && !(await told()); steps++) await page.keyboard.press('ArrowRight');
    expect(await told(), phrases.join()).toBe(true);
  }

  /** With no arguments, the playground as a new user finds it. */
  async function open(...args) {
    if (args.length !== 0) expect(view(args).status).toBe(0);
    if (page.url() !== 'about:blank') await page.evaluate(() => localStorage.clear());
    await page.goto(urlOf(args.length === 0 ? 'playground.html' : 'page.html'));
    await station(0).waitFor();
  }

  /** Nothing of the machine, or of the totals above it, is out of sight. */
  async function expectFit() {
    const hidden = await page.evaluate(() =>
      [...document.querySelectorAll('.grid, .toolbar, .totals, header, .controls, html')]
        .filter((part) => part.scrollWidth > part.clientWidth + 1 || part.scrollHeight > part.clientHeight + 1)
        .map((part) => part.className || part.tagName),
    );
    expect(hidden).toEqual([]);
  }

  beforeAll(async () => {
    expect(resflow(['view', '--out', 'playground.html'], { cwd: folder }).status).toBe(0);
    browser = await chromium.launch({ executablePath: CHROMIUM });
    page = await browser.newPage({ viewport: { width: 1280, height: 800 }, offline: true });
    page.setDefaultTimeout(90_000);
    page.on('console', (message) => complaints.push(message.text()));
    page.on('pageerror', (error) => complaints.push(error.stack));
    page.on('request', (request) => request.url().match(/^(file:.*\.html|data:)/) || complaints.push(request.url()));
  }, 180_000);
  afterEach(() => expect(complaints.splice(0)).toEqual([]));
  afterAll(() => browser?.close(), 60_000);

  it('steps, scrubs, jumps and plays, by mouse and keyboard', async () => {
    await open();
    const start = await cycle();
    const drawing = await page.locator('.grid').innerHTML();
    await press('Step forward');
    await page.keyboard.press('ArrowRight');
    expect(await cycle()).toBe(start + 2);
    expect(await page.locator('.grid').innerHTML()).not.toBe(drawing);
    await press('Step back');
    await page.keyboard.press('ArrowLeft');
    expect(await page.locator('.grid').innerHTML()).toBe(drawing);

    await page.keyboard.press('r');
    const first = await cycle();
    expect(await text('.inspector .facts')).toContain('re-executing');
    await press('Next re-execution');
    expect(await cycle()).toBeGreaterThan(first);
    await page.keyboard.press('Shift+R');
    expect(await cycle()).toBe(first);

    await seek(12);
    await page.keyboard.press('Escape');
    await page.getByLabel('Speed').selectOption('30');
    await press('Play');
    await page.getByText('The program exits with status 0.', { exact: true }).waitFor();
    await page.keyboard.press('Home');
    expect(await cycle()).toBe(0);

    await page.getByRole('button', { name: 'Step forward' }).focus();
    await page.keyboard.press('Space');
    expect([await cycle(), await page.getByRole('button', { name: 'Pause' }).count()]).toEqual([1, 0]);
  });

  it('says why a station executed, and what a filter unit holds and dropped', async () => {
    await open();
    await choose('An ignored write (Khalafi et al.)');
    await station(5).click();
    await stepUntil('because a new a3 came from I4', 'Ignores a5');
    expect(await text('.inspector h2')).toBe('I6 xor s8,a3,a5');
    expect(await text('.cm-line.pointed')).toBe('xor   s8, a3, a5');
    expect(await page.locator('.inspector tr').allTextContents()).toContain('source a5324I5');

    expect(await text('.biography .ignored')).toContain('Ignores a5 = 17 from I3 tag 2 < held tag 4');
    await page.locator('.biography .ignored').getByText('I3').click();
    await page.keyboard.press('ArrowDown');
    expect(await text('.inspector h2')).toBe('I4 lw a3,4(sp)');

    await choose('Two columns (Uht et al. 2001)');
    await page.locator('[data-unit="1"]').click();
    await stepUntil('Drops a2 = 0 from I5', 'Passes on t1 = 9 from I4');
    expect(await text('.registers')).toContain('t19');
  });

  it('shows a DEE path and its switch, and selects from the timeline', async () => {
    await open();
    await choose('A DEE switch');
    expect(await text('.heading.live')).toContain('other way from I3');
    await page.keyboard.press('s');
    expect(await text('.biography')).toContain('switches to DEE 1');
    expect(await page.locator('.heading.live').count()).toBe(0);
    expect(await text('[data-station="4"]')).toContain('I10');

    const rows = await page.locator('.timeline .name').count();
    await page.getByLabel('show squashed').check();
    await press('Timeline');
    await expect.poll(() => page.locator('.timeline .name').count(), { timeout: 30_000 }).toBeGreaterThan(rows);
    await page.locator('.timeline [data-state=reexecuting]').first().click();
    expect(await text('.inspector h2')).toContain('mul');
    expect(await text('.inspector .facts')).toContain('re-executing');
  });

  it('runs every example, and edited assembly on any machine, as resflow run does', async () => {
    await open('-m', 'optiflow:16-4', '--dialect', 'gnu');
    expect(await page.locator('[name=dialect]').inputValue()).toBe('gnu');
    expect(await text('h1')).toContain('optiflow:16-4');
    for (const { title, machine } of EXAMPLES.slice(1)) {
      await choose(title);
      expect(await text('h1')).toContain(machine);
    }
    const edited = 'li t0, 9\n1: addi a0, a0, 2\naddi t0, t0, -1\nbnez t0, 1b\nli a7, 93\necall';
    writeFileSync(join(folder, 'edited.s'), edited);
    await type(edited);
    await set('settings', 'ideal.memory=true');
    for (const machine of ['levo:3-2-3', 'optiflow:8-2', 'superscalar:16-4']) {
      resflow(['run', 'edited.s', '-m', machine, '--set', 'ideal.memory=true', '--stats', 'stats'], { cwd: folder });
      const { cycles } = JSON.parse(readFileSync(join(folder, 'stats'), 'utf8'));
      await set('machine', machine);
      await press('Run');
      expect(await text('.verdict')).toBe(`30 instructions in ${cycles} cycles. The program exits with status 18.`);
      await page.keyboard.press('d');
      expect(await text('.biography')).toContain('Redirects fetch');
    }
  });

  it('marks a mistake or a fault at its line, and keeps the last run', async () => {
    await open();
    await type('nop\nadd t0, t1\n');
    expect(await text('.cm-lintRange-error')).toContain('add');
    await run({ source: 'nop\nnop\nsw t1, 0(s0 t2' });
    expect(await text('.error')).toMatch(/^Line 3: .* lacks a closing parenthesis/);
    expect(await text('.cm-activeLine')).toBe('sw t1, 0(s0 t2');
    await run({ machine: 'levo:2-3' });
    expect(await text('.error')).toContain('no such geometry');
    expect(await text('[data-station="0"]')).toContain('li t0,1');

    await run({ machine: 'levo:2-3-2', source: 'nop\nsw t1, 0(zero)\nnop' });
    expect(await text('.cm-line:has(.cm-lintRange-error)')).toBe('sw t1, 0(zero)');
    await page.keyboard.press('End');
    expect(await text('.happenings')).toMatch(/Committed: I1.*Trapped: I2/);
    expect(await text('.totals')).toMatch(/^1 committed/);
  });

  it('keeps work through a reload and a change of example, and saves, opens and shares it', async () => {
    const mine = 'li a0, 21 # née\nslli a0, a0, 1';
    const expectMine = async (machine = 'optiflow:8-2') => {
      await expect.poll(source, { timeout: 60_000 }).toBe(mine);
      expect(await page.locator('[name=input]').inputValue()).toBe('12');
      expect(await text('h1')).toContain(machine);
    };
    await open();
    await type(mine);
    await set('input', '12');
    await set('machine', 'optiflow:8-2');
    await page.reload();
    await expectMine();
    await choose(EXAMPLES[0].title);
    expect(await source()).toBe(EXAMPLES[0].source);
    await type('nop');
    await choose('My copy of Time tags');
    await expectMine();

    const [download] = await Promise.all([page.waitForEvent('download'), press('Save')]);
    const saved = join(folder, download.suggestedFilename());
    await download.saveAs(saved);
    expect(resflow(['run', saved]).status).toBe(0);
    await press('Link');
    const link = await page.locator('[name=link]').inputValue();
    page.once('dialog', (dialog) => dialog.accept());
    await press('Delete');
    expect(await source()).toBe('nop');
    await page.locator('[type=file]').setInputFiles(saved);
    await expectMine();

    await page.evaluate(() => localStorage.clear());
    await page.goto('about:blank');
    await page.goto(link);
    await expectMine();
    await set('machine', 'superscalar:8-2');
    await page.reload();
    await expectMine('superscalar:8-2');
    await page.goto(link.slice(0, -9));
    expect(await text('.error')).toContain('damaged');
    expect(await source()).toBe(mine);
  });

  it('says so when the browser will not keep the work', async () => {
    await open();
    await page.evaluate(() => {
      Storage.prototype.setItem = () => {
        throw new DOMException('full', 'QuotaExceededError');
      };
    });
    await type('nop');
    expect(await page.getByText('not keeping your work').isVisible()).toBe(true);
  });

  it('shows final registers, memory, output and warnings, in each notation', async () => {
    const program = `.data; x: .word 0; .text; li t0, 12345; fcvt.d.l fa0, t0; sw t0, x, t1
      li a0, 0; addi a1, sp, -8; li a2, 8; li a7, 63; ecall; mv a2, a0; li a0, 1; li a7, 64; ecall; li a7, 999; ecall`;
    await open();
    await tab('Registers');
    await run({
      source: program,
      input: '<b>hi',
      settings: 'ideal.memory=true levo.predication=none levo.dee.paths=1',
    });
    expect(await text('.status .output')).toBe('<b>hi');
    expect(await page.locator('.status .warning').allTextContents()).toEqual([
      expect.stringContaining('levo.dee.paths'),
      expect.stringContaining('999'),
    ]);
    expect(await cells('t0')).toEqual(['0', '12345']);
    await run({ machine: 'superscalar:16-4' });
    await page.keyboard.press('End');
    expect([await cells('t0'), await cells('fa0')]).toEqual([
      ['12345', '12345'],
      ['12345.0', '12345.0'],
    ]);
    await tab('Details');
    expect(await text('.registers')).toContain('t012345');
    await tab('Memory');
    expect(await text('.dump')).toMatch(/^x0x\w+12345/);
    await press('Hex');
    expect(await text('.dump .new')).toBe('0x3039');
    await tab('Output');
    expect(await text('.inspector .output')).toBe('<b>hi');
    await run({ source: '.data; t: .space 5000, 65; .text; li a0, 1; la a1, t; li a2, 5000; li a7, 64; ecall' });
    expect(await text('.inspector .output')).toBe('A'.repeat(5000));
  });

  it('runs a long program to its end, and takes a dialect', async () => {
    await open();
    await page.locator('[name=dialect]').selectOption('venus');
    await run({
      source: 'li t0 900\nloop: add a1 a1 t0\naddi t0 t0 -1\nbnez t0 loop\nli a0 1\necall\nli a0 10\necall',
      machine: 'levo:1-2-2',
    });
    expect(await text('.status .output')).toBe('405450');
    await page.keyboard.press('End');
    expect(await text('.ending')).toContain('the program goes on');
  });

  it('shows two machines side by side, with one cycle and one selection', async () => {
    await open();
    await choose('Time tags beside renaming');
    await station(3).click();
    await page.keyboard.press('End');
    const [tags, renaming] = await page.locator('.biography').allTextContents();
    expect(tags).toContain('because a new t0 came from I3');
    expect(renaming).toMatch(/Finds t0 in p2, which I3 writes.*Reads t0 = 2 from I3/);
    await expectFit();
    await seek(14);
    const [latest, leaf] = await Promise.all(
      ['.biography li:last-child', '.leaf'].map((part) => page.locator(part).first().boundingBox()),
    );
    expect(latest.y + latest.height).toBeLessThanOrEqual(leaf.y + leaf.height + 1);

    writeFileSync(join(folder, 'echo.s'), EXAMPLES.at(-1).source);
    const { status, stdout } = view(
      ['echo.s', '-m', 'optiflow:8-2', '--beside', 'inorder:2', '--cycles', '2000'],
      'ab',
    );
    expect([status, stdout]).toEqual([0, 'AB']);
    await page.goto(urlOf('page.html'));
    for (const output of await page.getByRole('tab', { name: 'Output' }).all()) await output.click();
    expect(await page.locator('.output').allTextContents()).toEqual(['AB', 'AB']);
  });

  it('fits each kind of machine beside the playground, and has a timeline at its end', async () => {
    await open();
    await choose('A loop and a redirect');
    for (const machine of [
      'optiflow:16-4',
      'levo-tuned:8-4-8',
      'levo-scalable:8-4-32',
      'superscalar:64-4',
      'inorder:6',
    ]) {
      await run({ machine });
      await station(0).waitFor();
      await page.keyboard.press('End');
      await expectFit();
      expect(await page.locator('.timeline .name').last().textContent(), machine).toBe('ecall');
    }
    await run({ machine: 'optiflow:16-4' });
    for (const key of ['r', 'End']) await page.keyboard.press(key);
    const [chosen, arrow] = await Promise.all(
      ['.chosen', '.transfer'].map((part) => page.locator(`.timeline ${part}`).last().boundingBox()),
    );
    expect(arrow.x).toBeGreaterThan(chosen.x + 200);
  });

  it('draws an arrow from a sender that was squashed, and goes to a cycle of the warm-up', async () => {
    await open();
    await choose('A DEE switch');
    await seek(8);
    await station(4).click();
    expect(await text('.biography')).toContain('because a new a1 came from I4');
    // The sender, the selected instruction, and the sender's disabled copy on the DEE path.
    expect(await page.locator('.timeline .lost').allTextContents()).toEqual(['li a1,9', 'addi a2,a1,1', 'li a1,9']);
    expect(await page.locator('.timeline .transfer').count()).toBe(2);

    await open(...REGION, '-m', 'optiflow:16-4', '--cycles', '20');
    for (const key of ['ArrowLeft', 'ArrowDown', 'Home']) await page.keyboard.press(key);
    expect(await cycle()).toBe(0);
    const link = page.locator('.biography .when button').first();
    const number = Number(await link.textContent());
    await link.click();
    expect(number).toBeLessThan(0);
    expect(await cycle()).toBe(number);
  });

  it('keeps hostile names as text', async () => {
    const hostile = '</script><img src=x onerror=console.log(1)>';
    const placeholder = 'x'.repeat(hostile.length);
    const executable = Buffer.from(assemble(`${placeholder}: li t0, 1`));
    executable.write(hostile, executable.indexOf(placeholder));
    const name = '<img src=y>"&amp;';
    writeFileSync(join(folder, name), executable);
    await open(name);
    await station(0).click();
    expect(await text('.symbol')).toBe(hostile);
    expect(await page.title()).toBe(`resflow: ${name} on levo:8-4-8`);
    expect(await text('h1')).toBe(`${name} on levo:8-4-8`);
    expect(await page.locator('img').count()).toBe(0);
  });

  it.each([
    ['levo:8-4-8', 512, 16],
    ['levo:32-8-8', 4096, 64],
    ['optiflow:64-4', 64, 2],
  ])('fits a workload on %s in the window, each state with a shape of its own', async (machine, stations, units) => {
    await open(...REGION, '-m', machine, '--cycles', '30');
    await page.keyboard.press('r');
    expect(await text('.biography .reexecuting')).toMatch(/because .*(I\d+|committed|register file)/);
    await page.keyboard.press('f');
    const seen = await page.evaluate(() => {
      const grid = document.querySelector('.grid');
      const shapes = [...grid.querySelectorAll('.glyph')].map((glyph) => [
        glyph.closest('[data-state]').dataset.state,
        glyph.getAttribute('class') + glyph.getAttribute('d'),
      ]);
      return {
        counts: ['.station', '.unit'].map((selector) => grid.querySelectorAll(selector).length),
        shapes: Object.values(Object.fromEntries(shapes)),
      };
    });
    expect(seen.counts).toEqual([stations, units]);
    await expectFit();
    expect(seen.shapes.length).toBeGreaterThan(2);
    expect(new Set(seen.shapes).size).toBe(seen.shapes.length);
    expect(await text('.registers')).toContain('sp0x');
  });

  it('goes from a recording to the playground and back, and from light to dark', async () => {
    await open(...REGION, '-m', '2-3-2', '--cycles', '20');
    await press('Playground');
    await press('Run');
    expect(await text('h1')).toContain('playground.s');
    await press('Back to the recording');
    expect(await text('h1')).toContain('compress');
    const paper = () => page.evaluate(() => getComputedStyle(document.body).backgroundColor);
    await page.emulateMedia({ colorScheme: 'dark' });
    expect(await paper()).toBe('rgb(18, 22, 28)');
    await press('Light / dark');
    expect(await paper()).toBe('rgb(255, 255, 255)');
  });
});
