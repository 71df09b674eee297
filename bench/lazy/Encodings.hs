-- The encodings that the benchmarks share. Each value is a function, as in the .lam twins.
{-# LANGUAGE RankNTypes #-}
module Encodings where

import Prelude (Int, IO, map, print, read, seq, (+), (-), (.), (==), (>>=))
import qualified Prelude
import System.Environment (getArgs)

newtype Bool = Bool {choose :: forall r. r -> r -> r}
newtype Church = Church {times :: forall r. (r -> r) -> r -> r}
newtype Nat = Nat {onNat :: forall r. r -> (Nat -> r) -> r}
newtype List a = List {onList :: forall r. r -> (a -> List a -> r) -> r}
newtype Stream a = Stream {onStream :: forall r. (a -> Stream a -> r) -> r}
newtype Pair a b = Pair {onPair :: forall r. (a -> b -> r) -> r}

-- A positive number, with its lowest digit first: 1, 2n or 2n + 1.
newtype Binary = Binary {onBinary :: forall r. r -> (Binary -> r) -> (Binary -> r) -> r}

true, false :: Bool
true = Bool (\t _ -> t)
false = Bool (\_ f -> f)

zero :: Nat
zero = Nat (\z _ -> z)

succ :: Nat -> Nat
succ n = Nat (\_ s -> s n)

nil :: List a
nil = List (\n _ -> n)

cons :: a -> List a -> List a
cons h t = List (\_ c -> c h t)

cell :: a -> Stream a -> Stream a
cell h t = Stream (\c -> c h t)

head :: Stream a -> a
head s = onStream s (\h _ -> h)

tail :: Stream a -> Stream a
tail s = onStream s (\_ t -> t)

pair :: a -> b -> Pair a b
pair a b = Pair (\p -> p a b)

one :: Binary
one = Binary (\u _ _ -> u)

even, odd :: Binary -> Binary
even n = Binary (\_ e _ -> e n)
odd n = Binary (\_ _ o -> o n)

-- An endless stream of 16-bit words, from a shift register of 31 bits.
words :: Stream (List Bool)
words = split bits
  where
    bits = times five (cell true . cell false . cell false . cell true . cell true . cell true)
      (cell false (mix bits (tail (tail (tail bits)))))
    mix xs ys = onStream xs (\x s -> onStream ys (\y t ->
      cell (choose x (choose y false true) y) (mix s t)))
    split s = cell (times sixteen (\k r -> onStream r (\b t -> cons b (k t))) (\_ -> nil) s)
      (split (times sixteen tail s))
    five = Church (\f x -> f (f (f (f (f x)))))
    two = Church (\f x -> f (f x))
    sixteen = Church (times two (times two) (times two))

-- Passes the command's argument as a Church numeral, and prints the one that comes back. The
-- numeral is counted in a loop, by calling it on constructors.
data Count = Done | More Count

runMain :: (Church -> Church) -> IO ()
runMain f = getArgs >>= \args ->
  print (count 0 (times (f (church (Prelude.head (map read args)))) More Done))
  where
    church :: Int -> Church
    church n = Church (\s z -> let go k = if k == 0 then z else s (go (k - 1)) in go n)
    count :: Int -> Count -> Int
    count total Done = total
    count total (More rest) = total `seq` count (total + 1) rest
