|a
b|