#!/usr/bin/env -S chezscheme --script
;;; Chez Scheme's source optimizer as a pass:
;;;
;;;     elam validate --pass examples/adapters/chez.ss program.scm
;;;
;;; With --entry NAME, give the name here too: --pass 'examples/adapters/chez.ss NAME'.

(let ((folder (path-parent (car (command-line)))))
  (load (string-append (if (string=? folder "") "." folder) "/program.scm")))

;; Level 2 checks every operation, and takes `car` to be the primitive. Printed without a suffix,
;; two variables of one name would capture each other.
(parameterize ((optimize-level 2) (print-gensym 'pretty/suffix))
  (pretty-print (optimize-input (lambda (program) (expand/optimize program (scheme-environment))))))
