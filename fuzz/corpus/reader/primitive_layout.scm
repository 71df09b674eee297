(import (scheme bain ((> i n)!(cond ((as0) #t)fmrce (else (when (#2%car table) (loop (- k 1))))))))
