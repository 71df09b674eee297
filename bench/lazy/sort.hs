{-# LANGUAGE RankNTypes #-}
import Encodings
import Prelude (IO)

type Word = List Bool

below :: Word -> Word -> Bool
below xs ys = onList xs false (\x s -> onList ys false (\y t ->
  choose x (choose y (below s t) false) (choose y true (below s t))))

merge :: List Word -> List Word -> List Word
merge xs ys = onList xs ys (\x s -> onList ys xs (\y t ->
  choose (below y x) (cons y (merge xs t)) (cons x (merge s ys))))

pairs :: List (List Word) -> List (List Word)
pairs runs = onList runs nil (\a rest -> onList rest runs (\b more -> cons (merge a b) (pairs more)))

sort :: List (List Word) -> List Word
sort runs = onList runs nil (\a rest -> onList rest a (\_ _ -> sort (pairs runs)))

rises :: List Word -> (r -> r) -> r -> r
rises xs f x = onList xs x (\a rest -> onList rest x (\b _ ->
  choose (below a b) (f (rises rest f x)) (rises rest f x)))

main :: IO ()
main = runMain (\n -> Church (rises (sort
  (times n (\k s -> onStream s (\w t -> cons (cons w nil) (k t))) (\_ -> nil) words))))
