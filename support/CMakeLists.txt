elam_require(UTF8PROC "libutf8proc>=2.5" libutf8proc-dev)
elam_layer(support USES PkgConfig::UTF8PROC Threads::Threads)
