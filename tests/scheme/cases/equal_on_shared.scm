; args: 200
; expect: (#t #t #f #f #t #f)
; Each tree has 2^200 leaves, and 200 pairs.
(define (tree depth leaf) (if (= depth 0) leaf (let ((half (tree (- depth 1) leaf))) (cons half half))))
(define (main depth)
  (let ((t (tree depth (expt 3 depth))))
    (list (equal? t t)
          (equal? t (tree depth (expt 3 depth)))
          (equal? t (tree depth (expt 5 depth)))
          (equal? (list t 'a) (list (tree depth (expt 3 depth)) "a"))
          (pair? (member (list (tree depth "s")) (list (list t) (list (tree depth "s")))))
          (equal? (list t car) (list t '())))))
