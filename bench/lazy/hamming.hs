{-# LANGUAGE RankNTypes #-}
import Encodings
import Prelude (IO)

newtype Order = Order {onOrder :: forall r. r -> r -> r -> r}

next :: Binary -> Binary
next n = onBinary n (even one) odd (\p -> even (next p))

sum :: Bool -> Binary -> Binary -> Binary
sum carry m n =
  let last k = choose carry (next (next k)) (next k)
      both digit carry p q = digit (sum carry p q)
  in onBinary m (last n)
    (\p -> onBinary n (last m) (both (choose carry odd even) false p)
      (both (choose carry even odd) carry p))
    (\p -> onBinary n (last m) (both (choose carry even odd) carry p)
      (both (choose carry odd even) true p))

less, same, greater :: Order
less = Order (\l _ _ -> l)
same = Order (\_ e _ -> e)
greater = Order (\_ _ g -> g)

compare :: Order -> Binary -> Binary -> Order
compare soFar m n = onBinary m (onBinary n soFar (\_ -> less) (\_ -> less))
  (\p -> onBinary n greater (compare soFar p) (compare less p))
  (\p -> onBinary n greater (compare greater p) (compare soFar p))

map :: (a -> b) -> Stream a -> Stream b
map f s = onStream s (\h t -> cell (f h) (map f t))

merge :: Stream Binary -> Stream Binary -> Stream Binary
merge xs ys = onStream xs (\x s -> onStream ys (\y t ->
  onOrder (compare same x y) (cell x (merge s ys)) (cell x (merge s t)) (cell y (merge xs t))))

smooth :: Stream Binary
smooth = cell one (merge (map even smooth) (merge (map (\n -> sum false n (even n)) smooth)
  (map (\n -> sum false n (even (even n))) smooth)))

digits :: Binary -> (r -> r) -> r -> r
digits n f x = f (onBinary n x (\p -> digits p f x) (\p -> digits p f x))

main :: IO ()
main = runMain (\n ->
  times n (\k s -> onStream s (\_ t -> k t)) (\s -> Church (digits (head s))) smooth)
