;;; The procedures that a program may use without defining them.
;;;
;;;   (define (name ...) ...)          is added to the program if the program needs it
;;;   (define-inline (name ...) ...)   also replaces each direct call, unless it takes a rest list
;;;   (define name other)              is another name for an earlier definition
;;;
;;; A direct call of a primitive (primitive.c) is always core operations, so a definition such as
;;; (define (car pair) (car pair)) only makes it first-class. Names that start with % are private,
;;; but %racket-name stands in for name under #lang racket, and %r7rs-name after (import (scheme ...)).

;;; Equivalence and types

(define (eq? a b) (eq? a b))
(define (eqv? a b) (eqv? a b))
(define (equal? a b) (equal? a b))

;; For what is neither an atom nor an integer.
(define-inline (%same-object? a b)
  (cond ((null? a) (null? b))
        ((pair? a) (and (pair? b) (%same-pair?)))
        ((procedure? a) (and (procedure? b) (%same-procedure?)))
        (else (and (promise? b) (%same-promise?)))))
(define-inline (%same-atom? a b) (and (%atom? b) (%== a b) (or (not (%string? a)) (%same-string?))))
(define-inline (%fixnum? n) (and (< n #x1000000000000000) (>= n #x-1000000000000000)))

(define-inline (%eq? a b)
  (cond ((%atom? a) (%same-atom? a b))
        ((integer? a) (and (integer? b) (%== a b) (or (%fixnum? a) (%same-large?))))
        (else (%same-object? a b))))

(define-inline (%eqv? a b)
  (cond ((%atom? a) (%same-atom? a b))
        ((integer? a) (and (integer? b) (%== a b)))
        (else (%same-object? a b))))

(define-inline (%equal-leaves? a b)
  (cond ((%atom? a) (and (%atom? b) (%== a b)))
        ((integer? a) (and (integer? b) (%== a b)))
        (else (%same-object? a b))))
(define (%equal? a b)
  (if (pair? a)
      (and (pair? b) (%equal? (car a) (car b)) (%equal? (cdr a) (cdr b)))
      (%equal-leaves? a b)))

;; The runtime compares shared parts only once, but a call of it is slow. So the first few items of
;; a flat list are compared here. Its results are those of TreeComparison, in core/primitive.h.
(define (%equal-in-run? a b)
  (let next ((a a) (b b) (count 0))
    (cond ((not (and (pair? a) (pair? b))) (%equal-leaves? a b))
          ((and (< count 8) (or (integer? (car a)) (%atom? (car a))))
           (and (%equal-leaves? (car a) (car b)) (next (cdr a) (cdr b) (+ count 1))))
          (else (let ((found (%compare-trees a b))) (if (< found 2) (= found 1) (%equal? a b)))))))

(define (not x) (not x))
(define (null? x) (null? x))
(define (pair? x) (pair? x))
(define (integer? x) (integer? x))
(define (procedure? x) (procedure? x))
(define-inline (boolean? x) (or (eq? x #t) (eq? x #f)))
(define (promise? x) (promise? x))
(define-inline (string? x) (and (%atom? x) (%string? x)))
(define-inline (symbol? x) (and (%atom? x) (not (boolean? x)) (not (%void? x)) (not (%string? x))))
(define-inline (atom? x) (not (pair? x)))
(define (list? x) (if (pair? x) (list? (cdr x)) (null? x)))

(define (%all-same? kind? a others)
  (cond ((not (kind? a)) (error "expected all symbols, all booleans or all strings"))
        ((null? others) #t)
        (else (and (%all-same? kind? (car others) (cdr others)) (%== a (car others))))))
(define (symbol=? a b . more) (%all-same? symbol? a (cons b more)))
(define (boolean=? a b . more) (%all-same? boolean? a (cons b more)))
(define (string=? a b . more) (%all-same? string? a (cons b more)))

(define true #t)
(define false #f)
(define null '())
(define nil null)
(define empty null)
(define false? not)
(define empty? null?)
(define cons? pair?)
(define number? integer?)
(define complex? integer?)
(define real? integer?)
(define rational? integer?)
(define exact-integer? integer?)
(define-inline (exact-nonnegative-integer? x) (and (integer? x) (>= x 0)))
(define-inline (exact-positive-integer? x) (and (integer? x) (> x 0)))

;;; Integers

(define + (case-lambda ((a b) (+ a b)) (numbers (%fold-left + 0 numbers))))
(define * (case-lambda ((a b) (* a b)) (numbers (%fold-left * 1 numbers))))
(define - (case-lambda ((a b) (- a b)) ((a) (- a)) ((a . more) (%fold-left - a more))))

;; Tries every link, so that every argument is checked.
(define (%chain? holds? a more)
  (if (null? more)
      (exact? a)
      (let ((link (holds? a (car more))))
        (and (%chain? holds? (car more) (cdr more)) link))))
(define = (case-lambda ((a b) (= a b)) ((a . more) (%chain? = a more))))
(define < (case-lambda ((a b) (< a b)) ((a . more) (%chain? < a more))))
(define > (case-lambda ((a b) (> a b)) ((a . more) (%chain? > a more))))
(define <= (case-lambda ((a b) (<= a b)) ((a . more) (%chain? <= a more))))
(define >= (case-lambda ((a b) (>= a b)) ((a . more) (%chain? >= a more))))

(define-inline (zero? n) (= n 0))
(define-inline (positive? n) (> n 0))
(define-inline (negative? n) (< n 0))
(define-inline (even? n) (= (remainder n 2) 0))
(define-inline (odd? n) (not (even? n)))
(define-inline (exact? n) (<= n n))
(define-inline (inexact? n) (< n n))

(define-inline (exact n) (+ n 0))
(define inexact->exact exact)
(define floor exact)
(define ceiling exact)
(define round exact)
(define truncate exact)
(define numerator exact)
(define-inline (denominator n) (+ (* n 0) 1))

(define-inline (add1 n) (+ n 1))
(define-inline (sub1 n) (- n 1))
(define 1+ add1)
(define 1- sub1)
(define -1+ sub1)
(define inc add1)
(define dec sub1)
(define-inline (square n) (* n n))
(define sqr square)
(define-inline (cube n) (* n n n))
(define-inline (abs n) (if (< n 0) (- n) n))
(define magnitude abs)
(define-inline (sgn n) (max -1 (min n 1)))

(define-inline min
  (case-lambda ((a b) (if (< a b) a b)) ((a . more) (%fold-left min (exact a) more))))
(define-inline max
  (case-lambda ((a b) (if (> a b) a b)) ((a . more) (%fold-left max (exact a) more))))

(define (quotient a b) (quotient a b))
(define (remainder a b) (remainder a b))
(define truncate-quotient quotient)
(define truncate-remainder remainder)

(define-inline (modulo a b)
  (let ((r (remainder a b)))
    (if (if (< b 0) (> r 0) (< r 0)) (+ r b) r)))
(define floor-remainder modulo)
(define-inline (floor-quotient a b) (quotient (- a (modulo a b)) b))

(define-inline (mod a b) (modulo a (abs b)))
(define-inline (div a b) (quotient (- a (mod a b)) b))

(define-inline /
  (case-lambda
    ((a b) (if (= (remainder a b) 0) (quotient a b) (%fraction)))
    ((a) (/ 1 a))
    ((a . more) (/ a (%fold-left * 1 more)))))

(define (%gcd a b) (if (= b 0) (abs a) (%gcd b (remainder a b))))
(define-inline gcd (case-lambda ((a b) (%gcd a b)) (numbers (%fold-left gcd 0 numbers))))
(define-inline lcm
  (case-lambda
    ((a b) (let ((product (abs (* a b)))) (if (= product 0) 0 (quotient product (%gcd a b)))))
    (numbers (%fold-left lcm 1 numbers))))

(define (%power base n)
  (cond ((= n 0) 1)
        ((even? n) (square (%power base (quotient n 2))))
        (else (* base (%power base (- n 1))))))
(define-inline (expt base n)
  (cond ((>= n 0) (if (= base 2) (arithmetic-shift 1 n) (%power base n)))
        ((= (quotient 1 base) 0) (%fraction))
        (else (%power base (- n)))))

(define (expt-mod base n m)
  (cond ((= (%index n) 0) (modulo 1 m))
        ((even? n) (modulo (square (expt-mod base (quotient n 2) m)) m))
        (else (modulo (* base (expt-mod base (- n 1) m)) m))))

(define (isqrt n) (isqrt n))
(define integer-sqrt isqrt)

;;; Bits, in two's complement

(define-inline (bitwise-not n) (- -1 n))

(define-inline bitwise-and
  (case-lambda ((a b) (%and a b)) ((a b c) (%and (%and a b) c))
               (numbers (%fold-left bitwise-and -1 numbers))))
(define-inline bitwise-ior
  (case-lambda ((a b) (%ior a b)) ((a b c) (%ior (%ior a b) c))
               (numbers (%fold-left bitwise-ior 0 numbers))))
(define-inline bitwise-xor
  (case-lambda ((a b) (%xor a b)) ((a b c) (%xor (%xor a b) c))
               (numbers (%fold-left bitwise-xor 0 numbers))))
(define (arithmetic-shift n places) (arithmetic-shift n places))
(define (integer-length n) (integer-length n))
(define (logcount n) (logcount n))
(define-inline (bitwise-bit-count n) (if (< n 0) (bitwise-not (logcount n)) (logcount n)))
(define-inline (bitwise-bit-set? n k) (odd? (bitwise-arithmetic-shift-right n k)))
(define-inline (logbit? k n) (bitwise-bit-set? n k))
(define-inline (logtest a b) (not (= (%and a b) 0)))
(define-inline (bitwise-if mask a b) (%ior (%and mask a) (%and (bitwise-not mask) b)))

(define-inline (bitwise-first-bit-set n) (- (integer-length (%and n (- n))) 1))
(define-inline (bitwise-bit-field n start end)
  (%and (bitwise-arithmetic-shift-right n start)
        (- (bitwise-arithmetic-shift-left 1 (- end start)) 1)))
(define-inline (logbit1 k n) (%ior n (bitwise-arithmetic-shift-left 1 k)))
(define-inline (logbit0 k n) (%and n (bitwise-not (bitwise-arithmetic-shift-left 1 k))))

(define bit-extract bitwise-bit-field)
(define bitwise-length integer-length)
(define bitwise-or bitwise-ior)
(define bitwise-arithmetic-shift arithmetic-shift)
(define-inline (bitwise-arithmetic-shift-left n places) (%index places) (arithmetic-shift n places))
(define-inline (bitwise-arithmetic-shift-right n places)
  (%index places)
  (arithmetic-shift n (- places)))
(define lognot bitwise-not)
(define logand bitwise-and)
(define logior bitwise-ior)
(define logor bitwise-ior)
(define logxor bitwise-xor)
(define ash arithmetic-shift)

;;; Pairs

(define (cons a b) (cons a b))
(define (car pair) (car pair))
(define (cdr pair) (cdr pair))
(define-inline (caar x) (car (car x)))
(define-inline (cadr x) (car (cdr x)))
(define-inline (cdar x) (cdr (car x)))
(define-inline (cddr x) (cdr (cdr x)))
(define-inline (caaar x) (car (caar x)))
(define-inline (caadr x) (car (cadr x)))
(define-inline (cadar x) (car (cdar x)))
(define-inline (caddr x) (car (cddr x)))
(define-inline (cdaar x) (cdr (caar x)))
(define-inline (cdadr x) (cdr (cadr x)))
(define-inline (cddar x) (cdr (cdar x)))
(define-inline (cdddr x) (cdr (cddr x)))
(define-inline (caaaar x) (car (caaar x)))
(define-inline (caaadr x) (car (caadr x)))
(define-inline (caadar x) (car (cadar x)))
(define-inline (caaddr x) (car (caddr x)))
(define-inline (cadaar x) (car (cdaar x)))
(define-inline (cadadr x) (car (cdadr x)))
(define-inline (caddar x) (car (cddar x)))
(define-inline (cadddr x) (car (cdddr x)))
(define-inline (cdaaar x) (cdr (caaar x)))
(define-inline (cdaadr x) (cdr (caadr x)))
(define-inline (cdadar x) (cdr (cadar x)))
(define-inline (cdaddr x) (cdr (caddr x)))
(define-inline (cddaar x) (cdr (cdaar x)))
(define-inline (cddadr x) (cdr (cdadr x)))
(define-inline (cdddar x) (cdr (cddar x)))
(define-inline (cddddr x) (cdr (cdddr x)))

(define first car)
(define rest cdr)
(define second cadr)
(define third caddr)
(define fourth cadddr)
(define-inline (fifth x) (car (cddddr x)))
(define-inline (sixth x) (list-ref x 5))
(define-inline (seventh x) (list-ref x 6))
(define-inline (eighth x) (list-ref x 7))
(define-inline (ninth x) (list-ref x 8))
(define-inline (tenth x) (list-ref x 9))

;;; Lists

(define (list . items) items)
(define (%dotted item more) (if (null? more) item (cons item (%dotted (car more) (cdr more)))))
(define (cons* item . more) (%dotted item more))
(define list* cons*)

;; Like null?, but it goes wrong at the end of a dotted list.
(define-inline (%end? items)
  (cond ((pair? items) #f) ((null? items) #t) (else (error "expected a list"))))
(define-inline (%checked-list items) (if (list? items) items (error "expected a list")))
(define-inline (%checked f) (if (procedure? f) f (error "expected a procedure")))
(define-inline (%index k) (if (< k 0) (error "expected an integer that is not negative") k))

(define (length items)
  (let count ((items items) (n 0))
    (if (%end? items) n (count (cdr items) (+ n 1)))))

(define (%append front back)
  (if (%end? front) back (cons (car front) (%append (cdr front) back))))
(define (concatenate lists)
  (cond ((%end? lists) '())
        ((null? (cdr lists)) (car lists))
        (else (%append (car lists) (concatenate (cdr lists))))))
(define-inline append
  (case-lambda
    ((a b) (%append a b))
    ((a b c) (%append a (%append b c)))
    (lists (concatenate lists))))

(define (append-reverse items done)
  (if (%end? items) done (append-reverse (cdr items) (cons (car items) done))))
(define-inline (reverse items) (append-reverse items '()))

(define (%drop items k) (if (= k 0) items (%drop (cdr items) (- k 1))))
(define (%take items k) (if (= k 0) '() (cons (car items) (%take (cdr items) (- k 1)))))
(define-inline (list-tail items k) (%drop items (%index k)))
(define-inline (list-head items k) (%take items (%index k)))
(define-inline (list-ref items k) (car (list-tail items k)))
(define drop list-tail)
(define take list-head)
(define-inline (list-copy items) items)

(define (last-pair items) (if (pair? (cdr items)) (last-pair (cdr items)) items))
(define-inline (last items) (car (last-pair items)))

(define (%sequence n start step done)
  (if (<= n 0) done (%sequence (- n 1) start step (cons (+ start (* (- n 1) step)) done))))
(define-inline iota
  (case-lambda
    ((n) (iota n 0 1))
    ((n start) (iota n start 1))
    ((n start step) (%sequence (%index n) start step '()))))
(define-inline range
  (case-lambda
    ((end) (range 0 end 1))
    ((start end) (range start end 1))
    ((start end step) (%sequence (- (floor-quotient (- start end) step)) start step '()))))
(define-inline (build-list n f) (map f (iota n)))
(define list-tabulate build-list)

(define (%repeat n item done) (if (= n 0) done (%repeat (- n 1) item (cons item done))))
(define-inline make-list
  (case-lambda ((n) (make-list n (void))) ((n item) (%repeat (%index n) item '()))))

;;; Searching

(define (memp wanted? items)
  (cond ((%end? items) #f) ((wanted? (car items)) items) (else (memp wanted? (cdr items)))))
(define (memv x items)
  (cond ((%end? items) #f) ((eqv? x (car items)) items) (else (memv x (cdr items)))))
(define (%member x items)
  (cond ((%end? items) #f) ((equal? x (car items)) items) (else (%member x (cdr items)))))
(define-inline member
  (case-lambda
    ((x items) (%member x items))
    ((x items same?) (memp (lambda (item) (same? x item)) items))))
(define (memq x items)
  (cond ((%end? items) #f) ((eq? x (car items)) items) (else (memq x (cdr items)))))
(define memf memp)
(define find-tail memp)

(define-inline (find wanted? items) (let ((tail (memp wanted? items))) (and tail (car tail))))
(define findf find)

(define (assp wanted? table) (find (lambda (row) (wanted? (car row))) table))
(define (assv key table)
  (cond ((%end? table) #f) ((eqv? key (caar table)) (car table)) (else (assv key (cdr table)))))
(define (%assoc key table)
  (cond ((%end? table) #f) ((equal? key (caar table)) (car table)) (else (%assoc key (cdr table)))))
(define-inline assoc
  (case-lambda
    ((key table) (%assoc key table))
    ((key table same?) (assp (lambda (other) (same? key other)) table))))
(define (assq key table)
  (cond ((%end? table) #f) ((eq? key (caar table)) (car table)) (else (assq key (cdr table)))))
(define assf assp)

(define (%list-index wanted? items index)
  (cond ((%end? items) #f)
        ((wanted? (car items)) index)
        (else (%list-index wanted? (cdr items) (+ index 1)))))
(define-inline list-index
  (case-lambda
    ((wanted? items)
     (if (procedure? wanted?) (%list-index wanted? items 0) (index-of wanted? items))) ; as in Guile
    ((wanted? items . more) (%list-index (%spread wanted?) (%rows (cons items more)) 0))))
(define-inline index-of
  (case-lambda
    ((items x) (index-of items x equal?))
    ((items x same?) (%list-index (lambda (item) (same? item x)) items 0))))

;;; Walks. Those over several lists stop with the shortest.

(define (%map f items)
  (if (%end? items) '() (cons (f (car items)) (%map f (cdr items)))))
(define (%map-two f as bs)
  (if (or (%end? as) (%end? bs))
      '()
      (cons (f (car as) (car bs)) (%map-two f (cdr as) (cdr bs)))))
(define (%rows lists)
  (if (memp (lambda (items) (%end? items)) lists)
      '()
      (cons (%map car lists) (%rows (%map cdr lists)))))
(define (zip items . more) (%rows (cons items more)))
(define-inline (%spread f) (%checked f) (lambda (row) (apply f row)))

(define-inline map
  (case-lambda
    ((f items) (%map (%checked f) items))
    ((f as bs) (%map-two (%checked f) as bs))
    ((f items . more) (%map (%spread f) (%rows (cons items more))))))

(define (%for-each f items)
  (unless (%end? items) (f (car items)) (%for-each f (cdr items))))
(define-inline for-each
  (case-lambda
    ((f items) (%for-each (%checked f) items))
    ((f items . more) (%for-each (%spread f) (%rows (cons items more))))))

(define (append-map f items . more) (concatenate (apply map f items more)))
(define (filter-map f items . more) (filter identity (apply map f items more)))

(define (%any test items)
  (cond ((%end? items) #f)
        ((null? (cdr items)) (test (car items)))
        (else (or (test (car items)) (%any test (cdr items))))))
(define (%every test items)
  (cond ((%end? items) #t)
        ((null? (cdr items)) (test (car items)))
        (else (and (test (car items)) (%every test (cdr items))))))
(define-inline any
  (case-lambda
    ((test items) (%any test items))
    ((test items . more) (%any (%spread test) (%rows (cons items more))))))
(define-inline every
  (case-lambda
    ((test items) (%every test items))
    ((test items . more) (%every (%spread test) (%rows (cons items more))))))
(define exists any)
(define ormap any)
(define for-all every)
(define andmap every)

(define (%fold-left f result items)
  (if (%end? items) result (%fold-left f (f result (car items)) (cdr items))))
(define (%fold f result items)
  (if (%end? items) result (%fold f (f (car items) result) (cdr items))))
(define (%fold-right f result items)
  (if (%end? items) result (f (car items) (%fold-right f result (cdr items)))))
(define-inline (%spread-before f) (lambda (row result) (apply f (append row (list result)))))

(define-inline fold-left
  (case-lambda
    ((f start items) (%fold-left f start items))
    ((f start items . more)
     (%fold-left (lambda (result row) (apply f result row)) start (%rows (cons items more))))))
(define-inline fold
  (case-lambda
    ((f start items) (%fold f start items))
    ((f start items . more) (%fold (%spread-before f) start (%rows (cons items more))))))
(define-inline fold-right
  (case-lambda
    ((f start items) (%fold-right f start items))
    ((f start items . more) (%fold-right (%spread-before f) start (%rows (cons items more))))))
(define foldl fold)
(define foldr fold-right)
(define-inline (reduce f none items) (if (%end? items) none (%fold f (car items) (cdr items))))
(define-inline count
  (case-lambda
    ((test items) (%fold-left (lambda (n item) (if (test item) (+ n 1) n)) 0 items))
    ((test items . more) (count (%spread test) (%rows (cons items more))))))

;;; Selecting and sorting

(define (%filter keep? items)
  (cond ((%end? items) '())
        ((keep? (car items)) (cons (car items) (%filter keep? (cdr items))))
        (else (%filter keep? (cdr items)))))
(define-inline (filter keep? items) (%filter (%checked keep?) items))
(define-inline (remp drop? items) (filter (lambda (item) (not (drop? item))) items))
(define-inline (remv x items) (remp (lambda (item) (eqv? x item)) items))
(define-inline delete
  (case-lambda
    ((x items) (remp (lambda (item) (equal? x item)) items))
    ((x items same?) (remp (lambda (item) (same? x item)) items))))
(define filter-not remp)
(define-inline (remq x items) (remp (lambda (item) (eq? x item)) items))

;; R6RS gives it an item, and SRFI 1 a predicate.
(define (remove what items) (if (procedure? what) (remp what items) (delete what items)))

(define (%remove-first same? x items)
  (cond ((%end? items) '())
        ((same? x (car items)) (cdr items))
        (else (cons (car items) (%remove-first same? x (cdr items))))))
(define-inline %racket-remove
  (case-lambda
    ((x items) (%remove-first equal? x items))
    ((x items same?) (%remove-first same? x items))))
(define-inline (%racket-remv x items) (%remove-first eqv? x items))
(define-inline (%racket-remq x items) (%remove-first eq? x items))

(define (flatten tree)
  (let onto ((tree tree) (done '()))
    (cond ((pair? tree) (onto (car tree) (onto (cdr tree) done)))
          ((null? tree) done)
          (else (cons tree done)))))

(define delete-duplicates
  (case-lambda
    ((items) (delete-duplicates items equal?))
    ((items same?)
     (if (%end? items)
         '()
         (cons (car items) (delete-duplicates (delete (car items) (cdr items) same?) same?))))))
(define remove-duplicates delete-duplicates)

(define (take-while keep? items)
  (if (or (%end? items) (not (keep? (car items))))
      '()
      (cons (car items) (take-while keep? (cdr items)))))
(define (drop-while drop? items)
  (if (or (%end? items) (not (drop? (car items)))) items (drop-while drop? (cdr items))))

(define (%merge less? as bs)
  (cond ((null? as) bs)
        ((null? bs) as)
        ((less? (car bs) (car as)) (cons (car bs) (%merge less? as (cdr bs))))
        (else (cons (car as) (%merge less? (cdr as) bs)))))
(define (list-sort less? items)
  (let sort-first ((n (length items)) (items items))
    (if (< n 2)
        (%take items n)
        (let ((half (quotient n 2)))
          (%merge less? (sort-first half items) (sort-first (- n half) (%drop items half)))))))

;; Chez takes the order first; Guile and Racket take it last.
(define-inline (sort items-or-less b)
  (if (procedure? items-or-less) (list-sort items-or-less b) (list-sort b items-or-less)))
(define-inline (merge a b c) (if (procedure? a) (%merge a b c) (%merge c a b)))

;;; Promises and streams

(define (force promise) (force promise))
(define (%racket-force x) (if (promise? x) (force x) x))
(define (%r7rs-make-promise x) (if (promise? x) x (delay x)))
(define-inline ($make-promise thunk) (delay (thunk)))
(define-inline (make-promise x) (if (procedure? x) ($make-promise x) (%r7rs-make-promise x))) ; Guile's

(define the-empty-stream null)
(define stream-nil null)
(define stream-null? null?)
(define empty-stream? null?)
(define-inline (stream-pair? x) (and (pair? x) (promise? (cdr x))))
(define-inline (stream-car s) (car s))
(define-inline (stream-cdr s) (force (cdr s)))
(define stream-first stream-car)
(define stream-rest stream-cdr)
(define (stream-tail s k) (if (= (%index k) 0) s (stream-tail (stream-cdr s) (- k 1))))
(define-inline (stream-ref s k) (stream-car (stream-tail s k)))
(define (stream-head s k)
  (if (= (%index k) 0)
      '()
      (let ((rest (stream-head (stream-cdr s) (- k 1)))) (cons-stream (car s) rest))))
(define stream->list
  (case-lambda
    ((s) (if (null? s) '() (cons (car s) (stream->list (stream-cdr s)))))
    ((s k) (if (or (null? s) (= k 0)) '() (cons (car s) (stream->list (stream-cdr s) (- k 1)))))))
(define stream-map
  (case-lambda
    ((f s) (if (null? s) '() (cons-stream (f (car s)) (stream-map f (stream-cdr s)))))
    ((f s . more)
     (let next ((all (cons s more)))
       (if (memp null? all) '() (cons-stream (apply f (map car all)) (next (map stream-cdr all))))))))
(define (stream-filter keep? s)
  (cond ((null? s) '())
        ((keep? (car s)) (cons-stream (car s) (stream-filter keep? (stream-cdr s))))
        (else (stream-filter keep? (stream-cdr s)))))

;;; For scripts (script.c)

(define (%displayed unquoted x)
  (if (pair? x) (cons (%displayed unquoted (car x)) (%displayed unquoted (cdr x))) (unquoted x)))
(define-inline (%needs-quote? x) (or (pair? x) (null? x) (symbol? x)))

;;; Procedures and errors

(define (apply f argument . more) (apply f (%dotted argument more)))
(define-inline (identity x) x)
(define-inline (const x) (lambda arguments x))
(define (compose . procedures)
  (cond ((null? procedures) identity)
        ((null? (cdr procedures)) (car procedures))
        (else (let ((outer (car procedures)) (inner (apply compose (cdr procedures))))
                (lambda arguments (outer (apply inner arguments)))))))

(define-inline void (case-lambda (() (if #f #f)) (arguments (void))))
(define-inline (assert holds) (or holds (error "an assertion failed")))
(define (error . arguments) (error))
(define errorf error)
(define assertion-violation error)
(define raise error)
(define throw error)
