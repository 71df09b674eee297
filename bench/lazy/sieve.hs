{-# LANGUAGE RankNTypes #-}
import Encodings
import Prelude (IO)

trues :: Stream Bool
trues = cell true trues

cross :: Nat -> Nat -> Stream Bool -> Stream Bool
cross period k s = onStream s (\b t ->
  onNat k (cell false (cross period period t)) (\p -> cell b (cross period p t)))

sieve :: Nat -> Stream Bool -> Stream Bool
sieve k s = onStream s (\b t -> cell b (sieve (succ k) (choose b (cross k k t) t)))

main :: IO ()
main = runMain (\n -> Church (\f x ->
  times n (\k s -> onStream s (\b t -> choose b (f (k t)) (k t))) (\_ -> x)
    (sieve (succ zero) trues)))
