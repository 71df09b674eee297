elam_layer(paper USES elam_frontend elam_semantics)
