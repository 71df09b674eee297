// Hashes and signature checks, from Nettle, libsodium and libsecp256k1. A library is loaded when a
// call first needs it, so that elam starts without them and compiled programs do not link them.
#include <dlfcn.h>
#include <nettle/nettle-meta.h>
#include <nettle/sha3.h>
#include <secp256k1_schnorrsig.h>
#include <sodium.h>

#include "core/primitives/functions.h"

enum { DIGEST_BYTES = 32, SIGNATURE_BYTES = 64, SPONGE_RATE = 136 };

// NULL if the row's library is missing. The loader counts references, and keeps it in memory.
static void *find(const PrimitiveCall *call, const char *symbol) {
    void *library = dlopen(call->row->needs, RTLD_NOW | RTLD_NODELETE);
    if (!library) {
        return NULL;
    }
    void *address = dlsym(library, symbol);
    dlclose(library);
    return address;
}

// With the type that the library's header gives it.
#define FIND(call, name) ((__typeof__(&(name)))find(call, #name))

static PrimitiveStatus hash_with_nettle(PrimitiveCall *call, const struct nettle_hash *hash) {
    if (!hash) {
        return PRIMITIVE_UNAVAILABLE;
    }
    Bytes message = operand_bytes(call, 0);
    void *state = arena_allocate(call->arena, 1, hash->context_size);
    uint8_t digest[DIGEST_BYTES];
    hash->init(state);
    hash->update(state, message.length, message.items);
    hash->digest(state, hash->digest_size, digest);
    return give_bytes(call, (Bytes){digest, hash->digest_size});
}

PrimitiveStatus compute_sha2_256(PrimitiveCall *call) {
    return hash_with_nettle(call, FIND(call, nettle_sha256));
}

PrimitiveStatus compute_sha3_256(PrimitiveCall *call) {
    return hash_with_nettle(call, FIND(call, nettle_sha3_256));
}

PrimitiveStatus compute_ripemd_160(PrimitiveCall *call) {
    return hash_with_nettle(call, FIND(call, nettle_ripemd160));
}

static void absorb(struct sha3_state *state, size_t at, uint64_t byte) {
    state->a[at / 8] ^= byte << 8 * (at % 8);
}

// Keccak pads its input unlike SHA-3, so Nettle has only its permutation.
PrimitiveStatus compute_keccak_256(PrimitiveCall *call) {
    void (*permute)(struct sha3_state *) = FIND(call, nettle_sha3_permute);
    if (!permute) {
        return PRIMITIVE_UNAVAILABLE;
    }
    Bytes message = operand_bytes(call, 0);
    struct sha3_state state = {0};
    for (size_t i = 0; i < message.length; i++) {
        absorb(&state, i % SPONGE_RATE, message.items[i]);
        if ((i + 1) % SPONGE_RATE == 0) {
            permute(&state);
        }
    }
    absorb(&state, message.length % SPONGE_RATE, 0x01);
    absorb(&state, SPONGE_RATE - 1, 0x80);
    permute(&state);
    uint8_t digest[DIGEST_BYTES];
    for (size_t i = 0; i < sizeof digest; i++) {
        digest[i] = (uint8_t)(state.a[i / 8] >> 8 * (i % 8));
    }
    return give_bytes(call, (Bytes){digest, sizeof digest});
}

static bool start_sodium(const PrimitiveCall *call) {
    int (*start)(void) = FIND(call, sodium_init);
    return start && start() >= 0;
}

static PrimitiveStatus hash_with_blake2b(PrimitiveCall *call, size_t length) {
    if (!start_sodium(call)) {
        return PRIMITIVE_UNAVAILABLE;
    }
    Bytes message = operand_bytes(call, 0);
    uint8_t digest[DIGEST_BYTES];
    FIND(call, crypto_generichash_blake2b)(digest, length, message.items, message.length, NULL, 0);
    return give_bytes(call, (Bytes){digest, length});
}

PrimitiveStatus compute_blake2b_224(PrimitiveCall *call) {
    return hash_with_blake2b(call, 224 / 8);
}

PrimitiveStatus compute_blake2b_256(PrimitiveCall *call) {
    return hash_with_blake2b(call, 256 / 8);
}

// A check of a signature gives 1 or 0, or this if an operand has the wrong length or form.
static PrimitiveStatus give_malformed(PrimitiveCall *call) {
    call->result.integer = integer_small(-1);
    return PRIMITIVE_DONE;
}

PrimitiveStatus compute_ed25519_verify(PrimitiveCall *call) {
    Bytes key = operand_bytes(call, 0), message = operand_bytes(call, 1),
          signature = operand_bytes(call, 2);
    if (key.length != 32 || signature.length != SIGNATURE_BYTES) {
        return give_malformed(call);
    }
    if (!start_sodium(call)) {
        return PRIMITIVE_UNAVAILABLE;
    }
    return give_truth(call, FIND(call, crypto_sign_ed25519_verify_detached)(
                                signature.items, message.items, message.length, key.items) == 0);
}

// NULL unless the library is there, with its optional module for Schnorr signatures.
static const secp256k1_context *start_secp256k1(const PrimitiveCall *call) {
    return FIND(call, secp256k1_schnorrsig_verify) ? *FIND(call, secp256k1_context_static) : NULL;
}

// Of a compressed key, a digest, and a compact signature whose s is the lower of the two.
PrimitiveStatus compute_secp256k1_ecdsa_verify(PrimitiveCall *call) {
    Bytes key = operand_bytes(call, 0), digest = operand_bytes(call, 1),
          signature = operand_bytes(call, 2);
    if (key.length != 33 || digest.length != DIGEST_BYTES || signature.length != SIGNATURE_BYTES) {
        return give_malformed(call);
    }
    const secp256k1_context *context = start_secp256k1(call);
    if (!context) {
        return PRIMITIVE_UNAVAILABLE;
    }
    secp256k1_pubkey point;
    secp256k1_ecdsa_signature pair;
    if (!FIND(call, secp256k1_ec_pubkey_parse)(context, &point, key.items, key.length) ||
        !FIND(call, secp256k1_ecdsa_signature_parse_compact)(context, &pair, signature.items)) {
        return give_malformed(call);
    }
    return give_truth(call,
                      FIND(call, secp256k1_ecdsa_verify)(context, &pair, digest.items, &point));
}

// As BIP 340 defines it.
PrimitiveStatus compute_secp256k1_schnorr_verify(PrimitiveCall *call) {
    Bytes key = operand_bytes(call, 0), message = operand_bytes(call, 1),
          signature = operand_bytes(call, 2);
    if (key.length != 32 || signature.length != SIGNATURE_BYTES) {
        return give_malformed(call);
    }
    const secp256k1_context *context = start_secp256k1(call);
    if (!context) {
        return PRIMITIVE_UNAVAILABLE;
    }
    secp256k1_xonly_pubkey point;
    if (!FIND(call, secp256k1_xonly_pubkey_parse)(context, &point, key.items)) {
        return give_malformed(call);
    }
    return give_truth(call, FIND(call, secp256k1_schnorrsig_verify)(
                                context, signature.items, message.items, message.length, &point));
}

PrimitiveStatus compute_nothing(PrimitiveCall *call) {
    (void)call;
    return PRIMITIVE_UNAVAILABLE;
}
