/** The inspector. */
export const PANELS = `
.tabs { display: flex; flex: none; gap: 2px; padding: 0 6px; border-bottom: 1px solid var(--line); }
.tabs button, .tabs button:hover:enabled { margin-bottom: -1px; padding: 5px 8px; border: 0; border-bottom: 2px solid transparent; border-radius: 0; background: none; color: var(--muted); outline-offset: -2px; }
.tabs button[aria-selected='true'], .tabs button[aria-selected='true']:hover { border-color: var(--blue); color: var(--ink); }
.tabs .marked::after { content: ' •'; color: var(--orange); }
.leaf { position: relative; display: flex; flex: 1 1 auto; flex-direction: column; min-height: 0; overflow: auto; padding: 10px 14px; }
.pair .inspector { border-top: 1px solid var(--line); border-left: 0; }
.pair .leaf { padding-top: 6px; }
.pair .where, .pair .leaf > h3 { display: none; }
.pair .biography { flex: 0 0 auto; max-height: calc(100% - 58px); min-height: 0; margin-top: 4px; }
.pair .facts > span { padding-inline: 4px; font-size: 11px; }
.pair .operands { order: 1; }
.inspector { display: flex; flex-direction: column; border-left: 1px solid var(--line); background: var(--panel); font-size: 12px; overflow-wrap: anywhere; }
.inspector h2 { margin: 0 26px 2px 0; font-size: 15px; }
.inspector h2 .label { color: var(--muted); }
.inspector h3 { margin: 14px 0 5px; color: var(--muted); font-size: 10.5px; letter-spacing: 0.06em; text-transform: uppercase; }
.inspector p { margin: 3px 0; }
.biography { min-height: 160px; overflow: auto; }
.close { position: absolute; top: 9px; right: 10px; padding: 0 7px; font-size: 15px; }
.where, .note, .inspector small { color: var(--muted); }
.inspector small { display: block; font-size: 11px; }
.where { font-family: var(--mono); }
.inspector .facts { display: flex; flex-wrap: wrap; gap: 4px; margin-top: 8px; }
.facts > span { padding: 2px 7px; border: 1px solid var(--line); border-radius: 6px; background: var(--paper); }
.inspector .ending { margin-top: 14px; font-weight: bold; white-space: pre-wrap; }
.link, .link:hover:enabled { padding: 0; border: 0; border-radius: 2px; background: none; color: var(--blue); font-weight: 600; }
.link:hover { text-decoration: underline; }
table { width: 100%; border-collapse: collapse; }
th { padding: 0 8px 2px 0; color: var(--muted); font-size: 11px; font-weight: normal; text-align: left; }
td { padding: 3px 8px 3px 0; border-top: 1px solid var(--line); vertical-align: top; }
th, td:not(:last-child) { white-space: nowrap; }
td:last-child { overflow-wrap: normal; }
.operands code { display: block; width: max-content; max-width: 12ch; white-space: normal; }
.pair .operands code { max-width: none; }
.registers { display: grid; grid-template-columns: 1fr 1fr; gap: 0 12px; margin: 0; font: 11px/1.6 var(--mono); }
.registers div { display: flex; gap: 4px; justify-content: space-between; border-top: 1px solid var(--line); }
.registers .wide { grid-column: 1 / -1; }
.registers dt { flex: none; font-weight: bold; }
.registers dd { margin: 0; text-align: right; }
.leaf .values table { table-layout: fixed; }
.leaf .values th:first-child { width: 36px; }
.leaf .values :is(td, th) { padding: 0 0 0 6px; white-space: normal; overflow-wrap: anywhere; }
.leaf .values :is(td, th):first-child { padding: 0; }
.leaf .values :is(td, th):not(:first-child), .dump td { text-align: right; }
.leaf .values code, .dump code, .dump th { font: 11px/1.55 var(--mono); }
.zero { color: var(--muted); }
.new { padding: 0 2px; border-radius: 3px; background: var(--yellow-tint); font-weight: bold !important; }
.dump { margin-top: 6px; table-layout: fixed; }
.dump td, .dump th { padding: 0 0 0 3px; border-top: 1px solid var(--line); white-space: nowrap; }
.dump th { padding: 0; }
.dump .names td { padding: 6px 0 0; border: 0; font-weight: bold; text-align: left; white-space: normal; }
.leaf > .switcher { margin-top: 4px; }
.verdict { white-space: pre-wrap; }
.warning { padding: 2px 7px; border-left: 3px solid var(--yellow); background: var(--yellow-tint); color: var(--ink); }
.output { margin: 0; padding: 5px 7px; border: 1px solid var(--line); border-radius: 6px; background: var(--paper); color: var(--ink); font-size: 11.5px; white-space: pre-wrap; }

.chronicle, .happenings { margin: 0; padding: 0; list-style: none; }
.chronicle li { display: flex; gap: 7px; }
.when { flex: 0 0 32px; padding-top: 2px; text-align: right; font-variant-numeric: tabular-nums; }
.when .link { color: var(--muted); font-weight: normal; }
.now .when .link { color: var(--ink); font-weight: bold; }
.what, .happenings li { flex: 1; margin-bottom: 1px; padding: 2px 7px; border-left: 3px solid var(--tone, var(--line)); border-radius: 0 4px 4px 0; background: var(--wash, none); }
.happenings li::first-letter, .what::first-letter { text-transform: uppercase; }
li.snarfed { --tone: var(--blue); }
li.ignored { --tone: var(--red); }
li.ignored .what { border-left-style: dotted; }
li.done { --tone: var(--green); }
li.alert { --tone: var(--violet); --wash: var(--violet-tint); }
li.executing { --tone: var(--blue); --wash: var(--blue-tint); }
li.reexecuting { --tone: var(--orange); --wash: var(--orange-tint); }
li[class*='executing'] .what > span { font-weight: bold; }
li[class*='executing'] .what small { color: inherit; }`;
