// node compile.js CONTRACTS OUT [--slips]
//
// Compiles each NAME.hl in a folder without the optimizer, to OUT/NAME.before.plutus, and with it,
// to OUT/NAME.after.plutus. A file that starts with `module` is there for the others to import.
//
// With --slips, there is a pair for each comment `// slip: OLD ~> NEW` instead. Its second script
// has that change, as if the optimizer had made it.
import { mkdirSync, readdirSync, readFileSync, writeFileSync } from "node:fs";
import { Program } from "@helios-lang/compiler";

const SLIP = /^\/\/ slip: (.*) ~> (.*)$/gm;
const MODULE = /^(\s|\/\/.*\n|\/\*[^]*?\*\/)*module\s/;

const [contracts, out, ...flags] = process.argv.slice(2);
if (!out || flags.some((flag) => flag !== "--slips")) {
    console.error("usage: node compile.js CONTRACTS OUT [--slips]");
    process.exit(2);
}
const files = readdirSync(contracts)
    .filter((file) => file.endsWith(".hl"))
    .map((file) => file.slice(0, -".hl".length))
    .map((name) => ({ name, text: readFileSync(`${contracts}/${name}.hl`, "utf8") }));
const moduleSources = files.map(({ text }) => text).filter((text) => MODULE.test(text));

/**
 * The envelope names the version of Plutus, on which the meaning of some builtins depends.
 * @param {string} source
 * @param {boolean} optimize
 */
function envelope(source, optimize) {
    const script = new Program(source, { moduleSources }).compile({ optimize });
    const cborHex = Buffer.from(script.toCbor()).toString("hex");
    return JSON.stringify({ type: script.plutusVersion, cborHex }) + "\n";
}

/**
 * @param {string} name
 * @param {string} source
 */
function slipsOf(name, source) {
    const code = source.replace(SLIP, "");
    return [...source.matchAll(SLIP)].map(([, before, after], index) => {
        if (!code.includes(before)) {
            throw new Error(`the contract has no '${before}' to change`);
        }
        return { name: `${name}-slip${index + 1}`, text: code.replace(before, () => after) };
    });
}

mkdirSync(out, { recursive: true });
for (const contract of files.filter(({ text }) => !MODULE.test(text))) {
    try {
        const plain = envelope(contract.text, false);
        const variants = flags.length ? slipsOf(contract.name, contract.text) : [contract];
        for (const { name, text } of variants) {
            writeFileSync(`${out}/${name}.after.plutus`, envelope(text, true));
            writeFileSync(`${out}/${name}.before.plutus`, plain);
        }
    } catch (error) {
        console.error(`${contracts}/${contract.name}.hl: ${error}`);
        process.exitCode = 2;
    }
}
