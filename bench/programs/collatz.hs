-- The total of the Collatz steps from each of 1..n.
steps :: Int -> Int -> Int
steps 1 count = count
steps x count = steps (if even x then x `quot` 2 else 3 * x + 1) (count + 1)

benchmark :: Int -> Int
benchmark n = sum [steps i 0 | i <- [1 .. n]]
