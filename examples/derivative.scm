;; Differentiates a polynomial n times. The last two lines are for other Schemes: elam leaves them
;; out, and calls `main`.
(import (scheme base) (scheme write))

(define (sum a b)
  (cond ((eqv? a 0) b)
        ((eqv? b 0) a)
        ((and (number? a) (number? b)) (+ a b))
        (else `(+ ,a ,b))))

(define (product a b)
  (cond ((or (eqv? a 0) (eqv? b 0)) 0)
        ((eqv? a 1) b)
        ((eqv? b 1) a)
        ((and (number? a) (number? b)) (* a b))
        (else `(* ,a ,b))))

(define (derivative e)
  (if (pair? e)
      (let ((a (cadr e)) (b (caddr e)))
        (case (car e)
          ((+) (sum (derivative a) (derivative b)))
          ((*) (sum (product (derivative a) b) (product a (derivative b))))
          (else (error 'derivative "unknown operator" (car e)))))
      (if (eq? e 'x) 1 0)))

(define (main n)
  (do ((n n (- n 1))
       (e '(+ (* 3 (* x x)) (* a x)) (derivative e)))
      ((<= n 0) e)))

(write (main 1))
(newline)
