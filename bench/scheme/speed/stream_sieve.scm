; args: 2000
; A prime from the sieve on streams.
(define (from n) (cons n (delay (from (+ n 1)))))
(define (tail s) (force (cdr s)))
(define (without-multiples p s)
  (if (= (remainder (car s) p) 0)
      (without-multiples p (tail s))
      (cons (car s) (delay (without-multiples p (tail s))))))
(define (sieve s) (cons (car s) (delay (sieve (without-multiples (car s) (tail s))))))
(define (main n) (let loop ((s (sieve (from 2))) (n n)) (if (= n 0) (car s) (loop (tail s) (- n 1)))))
