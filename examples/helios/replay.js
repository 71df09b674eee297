// elam validate --pairs OUT --json | node replay.js
//
// Runs both scripts of each pair that is `different` on the arguments that elam gave, in Helios's
// own evaluator. It fails if that does not show the difference.
import { readFileSync } from "node:fs";
import { decodeUplcData, decodeUplcProgramV2FromCbor, makeUplcDataValue } from "@helios-lang/uplc";

/**
 * @param {string} path
 * @param {string[]} hexes
 */
function outcome(path, hexes) {
    const script = decodeUplcProgramV2FromCbor(JSON.parse(readFileSync(path, "utf8")).cborHex);
    const values = hexes.map((hex) => makeUplcDataValue(decodeUplcData(hex)));
    const { result } = script.eval(values.length ? values : undefined);
    return "left" in result ? "fails" : `returns ${result.right}`;
}

for (const line of readFileSync(0, "utf8").split("\n").filter(Boolean)) {
    /** @type {{left: string, right: string, verdict: string, arguments: string[] | null}} */
    const { left, right, verdict, arguments: hexes } = JSON.parse(line);
    if (verdict !== "different") {
        console.log(`${left}: ${verdict}`);
        continue;
    }
    const [before, after] = [left, right].map((path) => (hexes ? outcome(path, hexes) : "not run"));
    const replay = before === after ? "NOT REPLAYED" : "replayed";
    console.log(`${left}: different, ${replay}: ${before} before, and ${after} after`);
    if (before === after) {
        process.exitCode = 1;
    }
}
