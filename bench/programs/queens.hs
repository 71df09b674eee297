-- Backtracking over short lists: count the ways to place n queens.
revOnto :: [Int] -> [Int] -> [Int]
revOnto xs ys = foldl (flip (:)) ys xs

safe :: Int -> Int -> [Int] -> Bool
safe _ _ [] = True
safe col dist (q : rest) = q /= col + dist && q /= col - dist && safe col (dist + 1) rest

search :: [Int] -> [Int] -> [Int] -> Int
search [] tried _ = if null tried then 1 else 0
search (col : rest) tried placed =
  (if safe col 1 placed then search (revOnto tried rest) [] (col : placed) else 0)
    + search rest (col : tried) placed

benchmark :: Int -> Int
benchmark n = search [1 .. n] [] []
