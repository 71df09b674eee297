{-# LANGUAGE RankNTypes #-}
import Encodings
import Prelude (IO)

newtype Term = Term {onTerm :: forall r. r -> r -> r -> r -> (Term -> Term -> r) -> r}

s, k, tick, done :: Term
s = Term (\s _ _ _ _ -> s)
k = Term (\_ k _ _ _ -> k)
tick = Term (\_ _ t _ _ -> t)
done = Term (\_ _ _ d _ -> d)

app :: Term -> Term -> Term
app m n = Term (\_ _ _ _ a -> a m n)

run :: Term -> List Term -> (r -> r) -> r -> r
run term stack f x = onTerm term
  (onList stack x (\a r -> onList r x (\b r -> onList r x (\c r ->
    run a (cons c (cons (app b c) r)) f x))))
  (onList stack x (\a r -> onList r x (\_ r -> run a r f x)))
  (onList stack x (\a r -> f (run a r f x)))
  x
  (\m n -> run m (cons n stack) f x)

main :: IO ()
main = runMain (\n ->
  Church (run (app (app (app (times n next none) (next (next none))) tick) done) nil))
  where
    none = app s k
    next = app (app s (app (app s (app k s)) k))
