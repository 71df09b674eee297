#include "frontend/uplc/syntax.h"

#include <string.h>

// ORDERED: a builtin's index is its tag.
static const UplcBuiltin BUILTINS[] = {
    {"addInteger", 0, 2},
    {"subtractInteger", 0, 2},
    {"multiplyInteger", 0, 2},
    {"divideInteger", 0, 2},
    {"quotientInteger", 0, 2},
    {"remainderInteger", 0, 2},
    {"modInteger", 0, 2},
    {"equalsInteger", 0, 2},
    {"lessThanInteger", 0, 2},
    {"lessThanEqualsInteger", 0, 2},
    {"appendByteString", 0, 2},
    {"consByteString", 0, 2},
    {"sliceByteString", 0, 3},
    {"lengthOfByteString", 0, 1},
    {"indexByteString", 0, 2},
    {"equalsByteString", 0, 2},
    {"lessThanByteString", 0, 2},
    {"lessThanEqualsByteString", 0, 2},
    {"sha2_256", 0, 1},
    {"sha3_256", 0, 1},
    {"blake2b_256", 0, 1},
    {"verifyEd25519Signature", 0, 3},
    {"appendString", 0, 2},
    {"equalsString", 0, 2},
    {"encodeUtf8", 0, 1},
    {"decodeUtf8", 0, 1},
    {"ifThenElse", 1, 3},
    {"chooseUnit", 1, 2},
    {"trace", 1, 2},
    {"fstPair", 2, 1},
    {"sndPair", 2, 1},
    {"chooseList", 2, 3},
    {"mkCons", 1, 2},
    {"headList", 1, 1},
    {"tailList", 1, 1},
    {"nullList", 1, 1},
    {"chooseData", 1, 6},
    {"constrData", 0, 2},
    {"mapData", 0, 1},
    {"listData", 0, 1},
    {"iData", 0, 1},
    {"bData", 0, 1},
    {"unConstrData", 0, 1},
    {"unMapData", 0, 1},
    {"unListData", 0, 1},
    {"unIData", 0, 1},
    {"unBData", 0, 1},
    {"equalsData", 0, 2},
    {"mkPairData", 0, 2},
    {"mkNilData", 0, 1},
    {"mkNilPairData", 0, 1},
    {"serialiseData", 0, 1},
    {"verifyEcdsaSecp256k1Signature", 0, 3},
    {"verifySchnorrSecp256k1Signature", 0, 3},
    {"bls12_381_G1_add", 0, 2},
    {"bls12_381_G1_neg", 0, 1},
    {"bls12_381_G1_scalarMul", 0, 2},
    {"bls12_381_G1_equal", 0, 2},
    {"bls12_381_G1_compress", 0, 1},
    {"bls12_381_G1_uncompress", 0, 1},
    {"bls12_381_G1_hashToGroup", 0, 2},
    {"bls12_381_G2_add", 0, 2},
    {"bls12_381_G2_neg", 0, 1},
    {"bls12_381_G2_scalarMul", 0, 2},
    {"bls12_381_G2_equal", 0, 2},
    {"bls12_381_G2_compress", 0, 1},
    {"bls12_381_G2_uncompress", 0, 1},
    {"bls12_381_G2_hashToGroup", 0, 2},
    {"bls12_381_millerLoop", 0, 2},
    {"bls12_381_mulMlResult", 0, 2},
    {"bls12_381_finalVerify", 0, 2},
    {"keccak_256", 0, 1},
    {"blake2b_224", 0, 1},
    {"integerToByteString", 0, 3},
    {"byteStringToInteger", 0, 2},
    {"andByteString", 0, 3},
    {"orByteString", 0, 3},
    {"xorByteString", 0, 3},
    {"complementByteString", 0, 1},
    {"readBit", 0, 2},
    {"writeBits", 0, 3},
    {"replicateByte", 0, 2},
    {"shiftByteString", 0, 2},
    {"rotateByteString", 0, 2},
    {"countSetBits", 0, 1},
    {"findFirstSetBit", 0, 1},
    {"ripemd_160", 0, 1},
    {"expModInteger", 0, 3},
    {"dropList", 1, 2},
    {"lengthOfArray", 1, 1},
    {"listToArray", 1, 1},
    {"indexArray", 1, 2},
    {"bls12_381_G1_multiScalarMul", 0, 2},
    {"bls12_381_G2_multiScalarMul", 0, 2},
    {"insertCoin", 0, 4},
    {"lookupCoin", 0, 3},
    {"unionValue", 0, 2},
    {"valueContains", 0, 2},
    {"valueData", 0, 1},
    {"unValueData", 0, 1},
    {"scaleValue", 0, 2},
    {"multiIndexArray", 1, 2},
    {"policies", 0, 1},
    {"assetCount", 0, 1},
};

const UplcBuiltin *uplc_builtin_at(size_t tag) {
    return tag < LENGTH(BUILTINS) ? &BUILTINS[tag] : NULL;
}

const UplcBuiltin *uplc_builtin_named(const char *name) {
    size_t tag = 0;
    while (tag < LENGTH(BUILTINS) && strcmp(BUILTINS[tag].name, name) != 0) {
        tag++;
    }
    return uplc_builtin_at(tag);
}

const char *uplc_keyword(UplcKind kind) {
    static const char *const keywords[] = {
        [UPLC_DELAY] = "delay",   [UPLC_LAMBDA] = "lam",  [UPLC_CONSTANT] = "con",
        [UPLC_FORCE] = "force",   [UPLC_ERROR] = "error", [UPLC_BUILTIN] = "builtin",
        [UPLC_CONSTR] = "constr", [UPLC_CASE] = "case"};
    return keywords[kind];
}

const UplcTerm *uplc_term(Arena *arena, UplcTerm model, size_t count,
                          const UplcTerm *const *children) {
    uint64_t size = 1;
    for (size_t i = 0; i < count; i++) {
        size += children[i]->size;
    }
    model.size = size < UINT32_MAX ? (uint32_t)size : UINT32_MAX;
    model.count = count;
    model.children = arena_copy(arena, children, count, sizeof *children);
    return arena_copy(arena, &model, 1, sizeof model);
}

const UplcTerm *uplc_constant(Arena *arena, const Element *constant) {
    return uplc_term(arena, (UplcTerm){UPLC_CONSTANT, .constant = constant}, 0, NULL);
}

const UplcTerm *uplc_apply(Arena *arena, Span span, const UplcTerm *function,
                           const UplcTerm *argument) {
    return uplc_term(arena, (UplcTerm){UPLC_APPLY, .span = span}, 2,
                     (const UplcTerm *[]){function, argument});
}

const UplcTerm *uplc_split_call(Arena *arena, const UplcTerm *term, UplcTerms *arguments) {
    size_t count = 0;
    for (const UplcTerm *call = term; call->kind == UPLC_APPLY; call = call->children[0]) {
        count++;
    }
    *arguments = (UplcTerms){NEW_ARRAY(arena, const UplcTerm *, count), count, count};
    for (; count > 0; term = term->children[0]) {
        arguments->items[--count] = term->children[1];
    }
    return term;
}
