;;; What both adapters share: from the file on standard input to one expression that means what the
;;; file means to elam.

(define (read-forms)
  (let ((form (read)))
    (cond ((eof-object? form) '())
          ((headed-by? '(import export require provide use-modules) form) (read-forms))
          ((headed-by? '(begin) form) (append (cdr form) (read-forms)))
          (else (cons form (read-forms))))))

(define (headed-by? names form)
  (and (pair? form) (memq (car form) names)))

;; Neither reader knows #lang.
(define (without-lang-line text)
  (if (and (> (string-length text) 5) (string=? (substring text 0 5) "#lang"))
      (string-append ";" text)
      text))

;; (name value), where an expression has the name #f.
(define (as-binding form)
  (cond ((not (headed-by? '(define) form)) (list #f form))
        ((symbol? (cadr form)) (cdr form))
        (else (as-binding `(define ,(caadr form) (lambda ,(cdadr form) ,@(cddr form)))))))

(define (mentions? names form)
  (cond ((headed-by? '(quote) form) #f)
        ((pair? form) (or (mentions? names (car form)) (mentions? names (cdr form))))
        (else (memq form names))))

;; Drops what uses one of the names, then what uses that, and so on.
(define (without-users names bindings)
  (let* ((uses? (lambda (binding) (mentions? names (cadr binding))))
         (dropped (filter uses? bindings)))
    (if (null? dropped)
        bindings
        (without-users (filter symbol? (map car dropped))
                       (filter (lambda (binding) (not (uses? binding))) bindings)))))

(define input-and-output
  '(display displayln newline write write-string printf pretty-print read command-line exit))

;; (letrec* (binding ...) result), for the entry that is named, or #f.
(define (read-program text entry)
  (let* ((all (map as-binding (with-input-from-string (without-lang-line text) read-forms)))
         (last (car (reverse all)))
         (pure (without-users (filter (lambda (name) (not (assq name all))) input-and-output) all))
         (ends-in-value? (and (not entry) (not (car last)) (memq last pure))))
    (define (kept? binding)
      (if (car binding)
          (or (memq binding pure) (headed-by? '(lambda) (cadr binding)))
          (and ends-in-value? (memq binding pure) (not (eq? binding last)))))
    `(letrec* ,(map (lambda (binding) (if (car binding) binding (cons (gensym) (cdr binding))))
                    (filter kept? all))
       ,(if ends-in-value? (cadr last) (or entry 'main)))))

;; The optimized program, as a definition if the entry is named on the command line.
(define (optimize-input optimize)
  (let* ((arguments (cdr (command-line)))
         (entry (and (pair? arguments) (string->symbol (car arguments))))
         (program (optimize (read-program (get-string-all (current-input-port)) entry))))
    (if entry `(define ,entry ,program) program)))
