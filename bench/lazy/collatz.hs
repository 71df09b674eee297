{-# LANGUAGE RankNTypes #-}
import Encodings
import Prelude (IO)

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

steps :: Binary -> (r -> r) -> r -> r
steps n f x = onBinary n x (\half -> f (steps half f x))
  (\_ -> f (steps (sum true n (even n)) f x))

main :: IO ()
main = runMain (\n -> Church (\f x -> times n (\k m -> steps m f (k (next m))) (\_ -> x) one))
