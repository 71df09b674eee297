{-# LANGUAGE RankNTypes #-}
import Encodings
import Prelude (IO)

equal :: Nat -> Nat -> Bool
equal m n = onNat m (onNat n true (\_ -> false)) (\p -> onNat n false (\q -> equal p q))

add :: Nat -> Nat -> Nat
add m n = onNat m n (\p -> succ (add p n))

append :: List a -> List a -> List a
append xs ys = onList xs ys (\h t -> cons h (append t ys))

each :: List a -> (a -> List b) -> List b
each xs f = onList xs nil (\h t -> append (f h) (each t f))

range :: Nat -> List Nat
range n = onNat n nil (\p -> cons n (range p))

length :: List a -> (r -> r) -> r -> r
length xs f x = onList xs x (\_ t -> f (length t f x))

safe :: Nat -> Nat -> List Nat -> Bool
safe q d board = onList board true (\c rest ->
  choose (equal q c) false (choose (equal q (add c d)) false
    (choose (equal c (add q d)) false (safe q (succ d) rest))))

place :: List Nat -> Nat -> List (List Nat)
place columns k = onNat k (cons nil nil) (\p -> each (place columns p) (\board ->
  each columns (\q -> choose (safe q (succ zero) board) (cons (cons q board) nil) nil)))

main :: IO ()
main = runMain (\n -> let size = times n succ zero in Church (length (place (range size) size)))
