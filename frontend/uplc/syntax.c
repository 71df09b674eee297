#include "frontend/uplc/syntax.h"

#include <string.h>

// ORDERED: a builtin's index is its tag.
static const UplcBuiltin BUILTINS[] = {
    {"addInteger", 0, 2, "i i i"},
    {"subtractInteger", 0, 2, "i i i"},
    {"multiplyInteger", 0, 2, "i i i"},
    {"divideInteger", 0, 2, "i i i"},
    {"quotientInteger", 0, 2, "i i i"},
    {"remainderInteger", 0, 2, "i i i"},
    {"modInteger", 0, 2, "i i i"},
    {"equalsInteger", 0, 2, "i i t"},
    {"lessThanInteger", 0, 2, "i i t"},
    {"lessThanEqualsInteger", 0, 2, "i i t"},
    {"appendByteString", 0, 2, "b b b"},
    {"consByteString", 0, 2, "i b b"},
    {"sliceByteString", 0, 3, "i i b b"},
    {"lengthOfByteString", 0, 1, "b i"},
    {"indexByteString", 0, 2, "b i i"},
    {"equalsByteString", 0, 2, "b b t"},
    {"lessThanByteString", 0, 2, "b b t"},
    {"lessThanEqualsByteString", 0, 2, "b b t"},
    {"sha2_256", 0, 1, "b b"},
    {"sha3_256", 0, 1, "b b"},
    {"blake2b_256", 0, 1, "b b"},
    {"verifyEd25519Signature", 0, 3, "b b b t"},
    {"appendString", 0, 2, "s s s"},
    {"equalsString", 0, 2, "s s t"},
    {"encodeUtf8", 0, 1, "s b"},
    {"decodeUtf8", 0, 1, "b s"},
    {"ifThenElse", 1, 3, "t x x x"},
    {"chooseUnit", 1, 2, "u x x"},
    {"trace", 1, 2, "s x x"},
    {"fstPair", 2, 1, "Pxy x"},
    {"sndPair", 2, 1, "Pxy y"},
    {"chooseList", 2, 3, "Lx y y y"},
    {"mkCons", 1, 2, "x Lx Lx"},
    {"headList", 1, 1, "Lx x"},
    {"tailList", 1, 1, "Lx Lx"},
    {"nullList", 1, 1, "Lx t"},
    {"chooseData", 1, 6, "d x x x x x x"},
    {"constrData", 0, 2, "i Ld d"},
    {"mapData", 0, 1, "LPdd d"},
    {"listData", 0, 1, "Ld d"},
    {"iData", 0, 1, "i d"},
    {"bData", 0, 1, "b d"},
    {"unConstrData", 0, 1, "d PiLd"},
    {"unMapData", 0, 1, "d LPdd"},
    {"unListData", 0, 1, "d Ld"},
    {"unIData", 0, 1, "d i"},
    {"unBData", 0, 1, "d b"},
    {"equalsData", 0, 2, "d d t"},
    {"mkPairData", 0, 2, "d d Pdd"},
    {"mkNilData", 0, 1, "u Ld"},
    {"mkNilPairData", 0, 1, "u LPdd"},
    {"serialiseData", 0, 1, "d b"},
    {"verifyEcdsaSecp256k1Signature", 0, 3, "b b b t"},
    {"verifySchnorrSecp256k1Signature", 0, 3, "b b b t"},
    {"bls12_381_G1_add", 0, 2, "g g g"},
    {"bls12_381_G1_neg", 0, 1, "g g"},
    {"bls12_381_G1_scalarMul", 0, 2, "i g g"},
    {"bls12_381_G1_equal", 0, 2, "g g t"},
    {"bls12_381_G1_compress", 0, 1, "g b"},
    {"bls12_381_G1_uncompress", 0, 1, "b g"},
    {"bls12_381_G1_hashToGroup", 0, 2, "b b g"},
    {"bls12_381_G2_add", 0, 2, "h h h"},
    {"bls12_381_G2_neg", 0, 1, "h h"},
    {"bls12_381_G2_scalarMul", 0, 2, "i h h"},
    {"bls12_381_G2_equal", 0, 2, "h h t"},
    {"bls12_381_G2_compress", 0, 1, "h b"},
    {"bls12_381_G2_uncompress", 0, 1, "b h"},
    {"bls12_381_G2_hashToGroup", 0, 2, "b b h"},
    {"bls12_381_millerLoop", 0, 2, "g h m"},
    {"bls12_381_mulMlResult", 0, 2, "m m m"},
    {"bls12_381_finalVerify", 0, 2, "m m t"},
    {"keccak_256", 0, 1, "b b"},
    {"blake2b_224", 0, 1, "b b"},
    {"integerToByteString", 0, 3, "t i i b"},
    {"byteStringToInteger", 0, 2, "t b i"},
    {"andByteString", 0, 3, "t b b b"},
    {"orByteString", 0, 3, "t b b b"},
    {"xorByteString", 0, 3, "t b b b"},
    {"complementByteString", 0, 1, "b b"},
    {"readBit", 0, 2, "b i t"},
    {"writeBits", 0, 3, "b Li t b"},
    {"replicateByte", 0, 2, "i i b"},
    {"shiftByteString", 0, 2, "b i b"},
    {"rotateByteString", 0, 2, "b i b"},
    {"countSetBits", 0, 1, "b i"},
    {"findFirstSetBit", 0, 1, "b i"},
    {"ripemd_160", 0, 1, "b b"},
    {"expModInteger", 0, 3, "i i i i"},
    {"dropList", 1, 2, "i Lx Lx"},
    {"lengthOfArray", 1, 1, "Ax i"},
    {"listToArray", 1, 1, "Lx Ax"},
    {"indexArray", 1, 2, "Ax i x"},
    {"bls12_381_G1_multiScalarMul", 0, 2, "Li Lg g"},
    {"bls12_381_G2_multiScalarMul", 0, 2, "Li Lh h"},
    {"insertCoin", 0, 4, "b b i v v"},
    {"lookupCoin", 0, 3, "b b v i"},
    {"unionValue", 0, 2, "v v v"},
    {"valueContains", 0, 2, "v v t"},
    {"valueData", 0, 1, "v d"},
    {"unValueData", 0, 1, "d v"},
    {"scaleValue", 0, 2, "i v v"},
    {"multiIndexArray", 1, 2, "Ax Li Lx"},
    {"policies", 0, 1, "v Lb"},
    {"assetCount", 0, 1, "v i"},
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
