;; Streams: the n-th prime, by a sieve that stacks one lazy filter for each prime so far.
(define (rest stream) ((cdr stream)))
(define (from k) (cons k (lambda () (from (+ k 1)))))

(define (keep ok? stream)
  (let ((x (car stream)) (later (cdr stream)))
    (if (ok? x) (cons x (lambda () (keep ok? (later)))) (keep ok? (later)))))

(define (sieve stream)
  (let ((p (car stream)) (later (cdr stream)))
    (cons p (lambda () (sieve (keep (lambda (x) (not (= (remainder x p) 0))) (later)))))))

(define (nth k stream) (if (= k 1) (car stream) (nth (- k 1) (rest stream))))

(define (main n) (nth n (sieve (from 2))))
