/** The playground, and CodeMirror in the page's colours. */
export const PLAYGROUND = `
.playground { display: flex; flex-direction: column; gap: 6px; width: 330px; min-width: 290px; max-width: 60vw; padding: 8px 10px; overflow: auto; resize: horizontal; border-right: 1px solid var(--line); background: var(--panel); }
.playground > * { flex: none; }
.playground p { margin: 0; font-size: 12px; }
.lesson:empty { display: none; }
.actions button { flex: 1; justify-content: center; }
.fields { display: flex; flex-direction: column; gap: 4px; }
.fields label { display: flex; gap: 6px; align-items: baseline; }
.fields label span { flex: 0 0 54px; color: var(--muted); font-size: 12px; }
.fields label > :not(span) { flex: 1; min-width: 0; }
.fields :is(input, textarea, select), .status input { padding: 2px 7px; border: 1px solid var(--line); border-radius: 6px; background: var(--paper); color: var(--ink); font: 11.5px/1.5 var(--mono); }
.fields textarea { field-sizing: content; max-height: 76px; resize: none; }
.run { padding: 5px; border-color: var(--blue); background: var(--blue); color: var(--paper); font-weight: bold; }
.status > div { display: flex; flex-direction: column; gap: 4px; }
.status > div:not(:empty) + div { margin-top: 6px; }
.status { min-height: 36px; max-height: 30vh; overflow: auto; overflow-wrap: anywhere; }
.status input { outline-offset: -2px; }
.status .output { flex: none; max-height: 84px; overflow: auto; }
.status .output::before { content: 'output'; float: right; margin-left: 8px; color: var(--muted); font-size: 10.5px; }
.error { color: var(--red); }

.playground .cm-editor { flex: 1 1 0; min-height: 150px; overflow: hidden; border: 1px solid var(--line); border-radius: 6px; background: var(--paper); font-size: 12px; }
.playground .cm-editor.cm-focused { outline: 2px solid var(--blue); }
.playground .cm-editor .cm-scroller { font-family: var(--mono); line-height: 1.5; }
.playground .cm-editor .cm-gutters { border: 0; background: var(--faint); color: var(--muted); }
.playground .cm-editor .cm-gutter-lint { width: 12px; }
.playground .cm-editor .cm-gutter-lint .cm-gutterElement { padding: 4px 1px; }
.playground .cm-editor .cm-lint-marker { width: 10px; height: 10px; }
.playground .cm-editor .cm-cursor { border-color: var(--ink); }
.playground .cm-editor .cm-activeLine { background: none; }
.playground .cm-editor.cm-focused .cm-activeLine { background: #8881; }
.playground .cm-editor .cm-selectionBackground { background: var(--blue-tint) !important; }
.playground .cm-editor .cm-tooltip { max-width: 380px; border-color: var(--line); background: var(--paper); }
.playground .cm-editor .cm-line.pointed { background: var(--blue-tint); }
.tok-keyword { color: var(--blue); }
.tok-atom { color: var(--teal); }
.tok-number { color: var(--orange); }
.tok-string { color: var(--green); }
.tok-labelName { color: var(--violet); font-weight: bold; }
.tok-comment { color: var(--muted); }`;
