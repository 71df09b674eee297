; args: 10000000
; A generator whose values do not fit a machine word.
(define mask (- (expt 2 64) 1))
(define (step x)
  (let* ((x (logand (logxor x (ash x 13)) mask))
         (x (logxor x (ash x -7))))
    (logand (logxor x (ash x 17)) mask)))
(define (main n) (let loop ((i 0) (x 88172645463325252)) (if (= i n) x (loop (+ i 1) (step x)))))
