# Only their headers are used here: primitives/cryptography.c loads them when it needs them.
elam_require(NETTLE "nettle>=3.6" nettle-dev)
elam_require(SODIUM "libsodium>=1.0.18" libsodium-dev)
elam_require(SECP256K1 "libsecp256k1>=0.2" libsecp256k1-dev)
elam_layer(core USES elam_support PkgConfig::GMP ${CMAKE_DL_LIBS})
