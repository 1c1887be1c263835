const IMPORT = /^import\s(?:([^;"]*?)\sfrom\s)?"[^"]+";\n/gm;
const EXPORT = /^export \{([^}]*)\};\n/m;

const namesIn = (list, side) =>
  list
    .split(/[{},]/)
    .map((name) => name.trim().split(' as ').at(side))
    .filter((name) => name !== '');

/**
 * Moves the body of one of esbuild's chunks into a function. V8 takes a function's variables for constants if they are
 * never assigned again, but not a module's `var`s or imports, and the cycle loop's speed rests on that.
 * Exports become copies, so no module may export a variable that it assigns later.
 */
export function inFunctionScope(chunk) {
  const imports = [...chunk.matchAll(IMPORT)];
  const imported = imports.flatMap(([, list = '']) => namesIn(list, -1)).join(', ');
  const [exportation = '', list = ''] = chunk.match(EXPORT) ?? [];
  const exported = [...new Set(namesIn(list, 0))].filter((name) => !imported.split(', ').includes(name)).join(', ');
  const body = chunk.replace(IMPORT, '').replace(EXPORT, '');
  const scoped = `const { ${exported} } = (function (${imported}) {\n${body}\nreturn { ${exported} };\n})(${imported});\n`;
  return imports.map(([statement]) => statement).join('') + scoped + exportation;
}
