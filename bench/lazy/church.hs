{-# LANGUAGE RankNTypes #-}
import Encodings
import Prelude (IO)

add :: Church -> Church -> Church
add m n = Church (\f x -> times m f (times n f x))

pred :: Church -> Church
pred n = Church (\f x -> times n (\g h -> h (g f)) (\_ -> x) (\u -> u))

isZero :: Church -> Bool
isZero n = times n (\_ -> false) true

fib :: Church -> Church
fib n = choose (isZero n) (Church (\_ x -> x))
  (let m = pred n in choose (isZero m) (Church (\f x -> f x)) (add (fib m) (fib (pred m))))

main :: IO ()
main = runMain fib
