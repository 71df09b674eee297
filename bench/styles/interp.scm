;; An interpreter: walks a tagged syntax tree, with environments as lists, to compute Fibonacci.
(define (lookup i env) (if (= i 0) (car env) (lookup (- i 1) (cdr env))))

(define (run e env)
  (let ((body (cdr e)))
    (case (car e)
      ((var) (lookup body env))
      ((num) body)
      ((add) (+ (run (car body) env) (run (cdr body) env)))
      ((less) (< (run (car body) env) (run (cdr body) env)))
      ((test) (if (run (car body) env) (run (cadr body) env) (run (cddr body) env)))
      ((lam) (cons body env))
      (else
       (let ((closure (run (car body) env)))
         (run (car closure) (cons (run (cdr body) env) (cons closure (cdr closure)))))))))

;; Variable 0 is the argument, and variable 1 the function itself.
(define (recur k) `(app (var . 1) add (var . 0) num . ,k))
(define fib `(lam test (less (var . 0) num . 2) (var . 0) add ,(recur -1) . ,(recur -2)))

(define (main n) (run `(app ,fib num . ,n) '()))
