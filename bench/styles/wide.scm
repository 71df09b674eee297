;; Integers just beyond a word: a 64-bit linear congruential generator, mixed with small arithmetic.
(define (main n)
  (let loop ((i n) (seed 1) (inside 0))
    (if (= i 0)
        inside
        (let* ((next (remainder (+ (* seed 6364136223846793005) 1442695040888963407)
                                18446744073709551616))
               (bits (quotient next 4294967296))
               (x (quotient bits 65536))
               (y (remainder bits 65536)))
          (loop (- i 1) next (if (< (+ (* x x) (* y y)) 4294967296) (+ inside 1) inside))))))
