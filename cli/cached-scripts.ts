import { createRequire } from 'node:module';
import type { Script } from 'node:vm';

/**
 * Loads the chunks of a bundle together with the bytecode that the build saved for them, which spares parsing and
 * compiling. V8 ignores bytecode from another version of itself, and then compiles as usual.
 */
export class CachedScripts {
  private readonly loaded = new Map<string, { script: Script; exports: unknown }>();
  /** Importing `node:fs` instead would load all that its lazy properties lead to. */
  private readonly require: NodeJS.Require;
  private readonly fs: typeof import('node:fs');

  /** The chunks lie beside the file at `url`. */
  constructor(private readonly url: string) {
    this.require = createRequire(url);
    this.fs = this.require('node:fs');
  }

  load<Exports>(name: string): Exports {
    return (name.startsWith('./') ? (this.loaded.get(name) ?? this.run(name)).exports : this.require(name)) as Exports;
  }

  /** Saves the bytecode of every function that has run so far. */
  save(): void {
    for (const [name, { script }] of this.loaded) this.fs.writeFileSync(this.cacheOf(name), script.createCachedData());
  }

  private cacheOf(name: string): URL {
    return new URL(`${name}.cache`, this.url);
  }

  private run(name: string): { exports: unknown } {
    const { fs } = this;
    const vm: typeof import('node:vm') = this.require('node:vm');
    const file = new URL(name, this.url);
    const cachedData = fs.existsSync(this.cacheOf(name)) ? fs.readFileSync(this.cacheOf(name)) : undefined;
    const script = new vm.Script(fs.readFileSync(file, 'utf8'), { filename: file.href, cachedData });
    const module = { script, exports: {} };
    this.loaded.set(name, module);
    script.runInThisContext()(module, (other: string) => this.load(other), file.href);
    return module;
  }
}
