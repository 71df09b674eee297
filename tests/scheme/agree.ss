;;; Reads rows (expression result) from standard input, and checks that Chez Scheme gives each
;;; result. A result is a datum, or a string that holds its text. For (script form ...), it is what
;;; the forms print.

(define (without-procedure-names value)
  (cond ((procedure? value) (eval '(lambda () #f)))
        ((pair? value)
         (cons (without-procedure-names (car value)) (without-procedure-names (cdr value))))
        (else value)))

(define (guarded run)
  (call/cc
    (lambda (return)
      (with-exception-handler
        (lambda (condition)
          (cond ((syntax-violation? condition) (return "bad syntax"))
                ((not (warning? condition)) (return "wrong"))))
        run))))

(define (script-outcome forms)
  (let ((environment (copy-environment (scheme-environment)))
        (port (open-output-string)))
    (let ((ending (parameterize ((current-output-port port))
                    (guarded (lambda () (for-each (lambda (form) (eval form environment)) forms) "")))))
      (string-append (get-output-string port) ending))))

(define (outcome expression)
  (if (and (pair? expression) (eq? (car expression) 'script))
      (script-outcome (cdr expression))
      (guarded
        (lambda () (format "~s" (without-procedure-names (eval expression (scheme-environment))))))))

(let check ((rows 0) (differences 0))
  (let ((row (read)))
    (if (eof-object? row)
        (begin
          (printf "~a of ~a agree with Chez Scheme\n" (- rows differences) rows)
          (exit (if (and (> rows 0) (= differences 0)) 0 1)))
        (let* ((expected (if (string? (cadr row)) (cadr row) (format "~s" (cadr row))))
               (found (outcome (car row)))
               (same? (string=? found expected)))
          (unless same? (printf "~s\n  elam: ~a\n  Chez: ~a\n" (car row) expected found))
          (check (+ rows 1) (if same? differences (+ differences 1)))))))
