// What the scripts use of Node and Helios, so that they can be checked with neither installed.

declare const console: { log(line: string): void; error(line: string): void };
declare const process: { argv: string[]; exitCode: number; exit(status: number): never };
declare const Buffer: { from(bytes: number[]): { toString(encoding: "hex"): string } };

declare module "node:fs" {
    export function mkdirSync(path: string, options: { recursive: boolean }): void;
    export function readdirSync(path: string): string[];
    export function readFileSync(file: string | number, encoding: "utf8"): string;
    export function writeFileSync(path: string, text: string): void;
}

declare module "@helios-lang/uplc" {
    interface Value {
        toString(): string;
    }
    export interface Script {
        plutusVersion: string;
        toCbor(): number[];
        eval(args?: Value[]): { result: { left: { error: string } } | { right: Value | string } };
    }
    export function decodeUplcProgramV2FromCbor(hex: string): Script;
    export function decodeUplcData(hex: string): unknown;
    export function makeUplcDataValue(data: unknown): Value;
}

declare module "@helios-lang/compiler" {
    export class Program {
        constructor(source: string, options: { moduleSources: string[] });
        compile(options: { optimize: boolean }): import("@helios-lang/uplc").Script;
    }
}
