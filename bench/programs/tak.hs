-- Takeuchi's function.
tak :: Int -> Int -> Int -> Int
tak x y z = if y < x then tak (tak (x - 1) y z) (tak (y - 1) z x) (tak (z - 1) x y) else z

benchmark :: Int -> Int
benchmark n = foldl mix 0 [1 .. n]
  where mix acc i = (acc * 31 + tak i (2 * i `quot` 3) (i `quot` 3)) `rem` 1000000007
