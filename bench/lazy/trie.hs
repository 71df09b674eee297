{-# LANGUAGE RankNTypes #-}
import Encodings
import Prelude (IO)

newtype Trie = Trie {onTrie :: forall r. r -> (Trie -> Trie -> r) -> r}

empty :: Trie
empty = Trie (\e _ -> e)

branch :: Trie -> Trie -> Trie
branch l r = Trie (\_ b -> b l r)

insert :: List Bool -> Trie -> (Bool -> Trie -> r) -> r
insert word trie k =
  onList word (onTrie trie (k true (branch empty empty)) (\_ _ -> k false trie)) (\bit rest ->
    let down l r = choose bit (insert rest l (\isNew l -> k isNew (branch l r)))
          (insert rest r (\isNew r -> k isNew (branch l r)))
    in onTrie trie (down empty empty) down)

main :: IO ()
main = runMain (\n -> Church (\f x ->
  times n (\k s trie -> onStream s (\w t ->
      insert w trie (\isNew trie -> choose isNew (f (k t trie)) (k t trie))))
    (\_ _ -> x) words empty))
