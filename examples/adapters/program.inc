;;; What both adapters share: from the file on standard input to one expression that means what the
;;; file means to elam.

;; The name of a file that is given relative to another.
(define (beside path name)
  (let cut ((end (string-length path)))
    (cond ((or (= end 0) (char=? (string-ref name 0) #\/)) name)
          ((char=? (string-ref path (- end 1)) #\/) (string-append (substring path 0 end) name))
          (else (cut (- end 1))))))

(define (read-forms port path)
  (let next ((text (open-input-string (without-lang-line (get-string-all port)))))
    (let ((form (read text)))
      (if (eof-object? form) '() (let ((forms (spliced form path))) (append forms (next text)))))))

;; One expression cannot keep scopes apart, so a file that has several is an error.
(define (spliced form path)
  (define (each expand) (apply append (map expand (cdr form))))
  (define (read-file name)
    (call-with-input-file (beside path name) (lambda (port) (read-forms port (beside path name)))))
  (cond ((headed-by? '(begin) form) (each (lambda (part) (spliced part path))))
        ((headed-by? '(load include) form) (each read-file))
        ((headed-by? '(module library define-library define-module define-public) form)
         (error 'adapter "cannot join modules into one expression" (car form)))
        ((not (headed-by? '(import require use-modules) form)) (list form))
        ((for-every plain-library? (cdr form)) '())
        (else (error 'adapter "can only import whole standard libraries" form))))

(define (for-every holds? items)
  (not (memq #f (map holds? items))))

(define (plain-library? name)
  (or (symbol? name)
      (and (headed-by? '(rnrs scheme chezscheme srfi guile ice-9) name)
           (not (memq #t (map pair? name))))))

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

;; A file of definitions gives each by its name, or each that it exports.
(define (by-name exported defined)
  (let ((names (if (and (pair? exported) (for-every symbol? exported)) exported defined)))
    `(lambda (the-name)
       (case the-name
         ,@(map (lambda (name) `((,name) ,name)) names)
         (else (error 'program "no such name"))))))

;; (letrec* (binding ...) result), for the entry that is named, or #f.
(define (as-expression forms entry)
  (let* ((export? (lambda (form) (headed-by? '(export provide) form)))
         (all (map as-binding (filter (lambda (form) (not (export? form))) forms)))
         (last (car (reverse all)))
         (pure (without-users (filter (lambda (name) (not (assq name all))) input-and-output) all))
         (ends-in-value? (and (not entry) (not (car last)) (memq last pure))))
    (define (procedure-binding? binding) (and (car binding) (headed-by? '(lambda) (cadr binding))))
    (define (needed? binding) (or (procedure-binding? binding) (memq binding pure)))
    (define (around bindings result)
      `(letrec* ,(map (lambda (binding) (if (car binding) binding (cons (gensym) (cdr binding))))
                      bindings)
         ,result))
    (cond ((and (not ends-in-value?) (or entry (assq 'main all)))
           (around (filter car (filter needed? all)) (or entry 'main)))
          ((not (for-every needed? all)) (around all #f)) ; a script
          (ends-in-value? (around (reverse (cdr (reverse all))) (cadr last)))
          (else (around all (by-name (apply append (map cdr (filter export? forms)))
                                     (filter symbol? (map car all))))))))

;; The optimized program, as a definition if the entry is named on the command line.
(define (optimize-input optimize)
  (let* ((arguments (cdr (command-line)))
         (entry (and (pair? arguments) (string->symbol (car arguments))))
         (forms (read-forms (current-input-port) (or (getenv "ELAM_FILE") "")))
         (program (optimize (as-expression forms entry))))
    (if entry `(define ,entry ,program) program)))
