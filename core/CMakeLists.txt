elam_layer(core USES PkgConfig::GMP Threads::Threads)
