; args: 5000
; Looks up each key of a table whose keys are lists, so nearly all the time goes to equal?.
(define (key i) (list i (+ i 1)))
(define (main n)
  (let ((table (map (lambda (i) (cons (key i) i)) (iota n))))
    (fold-left (lambda (sum i) (+ sum (cdr (assoc (key i) table)))) 0 (iota n))))
