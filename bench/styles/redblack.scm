;; Trees with tags: inserts pseudo-random keys in a red-black tree, then looks as many up.
(define (node colour l k r) (cons (cons colour k) (cons l r)))
(define (colour t) (car (car t)))
(define (key-of t) (cdr (car t)))
(define (left t) (car (cdr t)))
(define (right t) (cdr (cdr t)))
(define (red? t) (and (pair? t) (eq? (colour t) 'red)))
(define (rotated a x b y c z d) (node 'red (node 'black a x b) y (node 'black c z d)))

(define (balance-left l k r)
  (let ((a (left l)) (x (key-of l)) (b (right l)))
    (cond ((and (red? l) (red? a)) (rotated (left a) (key-of a) (right a) x b k r))
          ((and (red? l) (red? b)) (rotated a x (left b) (key-of b) (right b) k r))
          (else (node 'black l k r)))))

(define (balance-right l k r)
  (let ((a (left r)) (x (key-of r)) (b (right r)))
    (cond ((and (red? r) (red? a)) (rotated l k (left a) (key-of a) (right a) x b))
          ((and (red? r) (red? b)) (rotated l k a x (left b) (key-of b) (right b)))
          (else (node 'black l k r)))))

(define (place key t)
  (if (null? t)
      (node 'red '() key '())
      (let ((l (left t)) (k (key-of t)) (r (right t)))
        (cond ((< key k)
               (if (red? t) (node 'red (place key l) k r) (balance-left (place key l) k r)))
              ((> key k)
               (if (red? t) (node 'red l k (place key r)) (balance-right l k (place key r))))
              (else t)))))

(define (insert key t)
  (let ((root (place key t))) (node 'black (left root) (key-of root) (right root))))

(define (holds key t)
  (cond ((null? t) 0)
        ((< key (key-of t)) (holds key (left t)))
        ((> key (key-of t)) (holds key (right t)))
        (else 1)))

(define (next seed) (remainder (* seed 48271) 2147483647))

(define (fill i seed t)
  (if (= i 0) t (fill (- i 1) (next seed) (insert (remainder seed 100003) t))))

(define (count i seed t hits)
  (if (= i 0) hits (count (- i 1) (next seed) t (+ hits (holds (remainder seed 200003) t)))))

(define (main n) (count n 7 (fill n 1 '()) 0))
