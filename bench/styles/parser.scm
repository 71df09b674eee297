;; A combinator library: parses and evaluates arithmetic. A parser gives #f or (value . rest).
(define (return v) (lambda (input) (cons v input)))
(define (bind p k) (lambda (input) (let ((r (p input))) (and r ((k (car r)) (cdr r))))))
(define (either p q) (lambda (input) (or (p input) (q input))))
(define (token ok?) (lambda (input) (and (pair? input) (ok? (car input)) input)))
(define (symbol s) (token (lambda (t) (eq? t s))))

(define (chain operand s combine)
  (define (more a)
    (either (bind (symbol s) (lambda (t) (bind operand (lambda (b) (more (combine a b))))))
            (return a)))
  (bind operand more))

(define (sum input) ((chain product 'plus (lambda (a b) (remainder (+ a b) 1000003))) input))
(define (product input) ((chain factor 'times (lambda (a b) (remainder (* a b) 1000003))) input))

(define (factor input)
  ((either (token number?)
           (bind (symbol 'open)
                 (lambda (t) (bind sum (lambda (v) (bind (symbol 'close) (lambda (t) (return v))))))))
   input))

(define (tokens depth seed rest)
  (if (= depth 0)
      (cons (remainder seed 10) rest)
      (let ((right (tokens (- depth 1) (+ seed 7) (cons 'close rest))))
        (cons 'open
              (tokens (- depth 1) (+ (* 3 seed) 1) (cons (if (even? seed) 'plus 'times) right))))))

(define (main n)
  (let loop ((i n) (acc 0))
    (if (= i 0) acc (loop (- i 1) (+ acc (car (sum (tokens 10 i '()))))))))
