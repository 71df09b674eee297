#!/usr/bin/env -S guile-3.0 --no-auto-compile -s
!#
;;; Guile's Tree-IL optimizer as a pass:
;;;
;;;     elam validate --pass examples/adapters/guile.scm program.scm
;;;
;;; With --entry NAME, give the name here too: --pass 'examples/adapters/guile.scm NAME'.

(use-modules (ice-9 textual-ports)
             (language tree-il)
             (language tree-il optimize)
             (system base compile))

(load "program.scm")

(define (optimize-at-level-2 program)
  (let* ((module (make-fresh-user-module))
         (tree (compile program #:to 'tree-il #:env module #:warning-level 0)))
    (tree-il->scheme ((make-lowerer 2 '()) tree module) module)))

(read-enable 'r7rs-symbols)
(print-enable 'r7rs-symbols)
(write (optimize-input optimize-at-level-2))
(newline)
