elam_layer(core USES elam_support PkgConfig::GMP)
