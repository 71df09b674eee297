;; Higher-order list functions whose arguments come out of a list, so that no call is known.
(define (range lo hi) (if (> lo hi) '() (cons lo (range (+ lo 1) hi))))
(define (each f xs) (if (null? xs) '() (cons (f (car xs)) (each f (cdr xs)))))

(define (keep ok? xs)
  (cond ((null? xs) '())
        ((ok? (car xs)) (cons (car xs) (keep ok? (cdr xs))))
        (else (keep ok? (cdr xs)))))

(define (foldl f acc xs) (if (null? xs) acc (foldl f (f acc (car xs)) (cdr xs))))
(define (foldr f z xs) (if (null? xs) z (f (car xs) (foldr f z (cdr xs)))))

(define (stage k)
  (list (lambda (x) (+ (* x k) 1))
        (lambda (x) (not (= (remainder x 8) k)))
        (lambda (a b) (remainder (+ a (* b k)) 1000003))))

(define (main n)
  (let ((stages (each stage (range 1 5))) (numbers (range 1 1000)))
    (define (step acc stage)
      (let ((xs (keep (cadr stage) (each (car stage) numbers))) (mix (caddr stage)))
        (foldr mix (foldl mix acc xs) xs)))
    (foldl (lambda (acc i) (foldl step (+ acc i) stages)) 0 (range 1 n))))
