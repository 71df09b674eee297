-- Many short-lived binary trees while one stays alive.
data Tree = Leaf | Node Int Tree Tree

make :: Int -> Int -> Tree
make _ 0 = Leaf
make label depth = Node label (make (2 * label) (depth - 1)) (make (2 * label + 1) (depth - 1))

total :: Tree -> Int
total Leaf = 1
total (Node label left right) = label + total left + total right

mix :: Int -> Int -> Int
mix acc x = (acc * 31 + x) `rem` 1000000007

churn :: Int -> Int -> Int -> Int
churn 0 _ acc = acc
churn count depth acc = churn (count - 1) depth (mix acc (total (make count depth)))

benchmark :: Int -> Int
benchmark n = mix hash (total old)
  where
    old = make 1 (n + 2)
    hash = old `seq` foldl (\acc depth -> churn (2 ^ (n - depth + 4)) depth acc) 0 [4, 6 .. n]
