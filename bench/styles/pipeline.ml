(* Higher-order list functions whose arguments come out of a list, so that no call is known. *)
let rec range lo hi = if lo > hi then [] else lo :: range (lo + 1) hi
let rec map f = function [] -> [] | x :: rest -> let y = f x in y :: map f rest

let rec filter ok = function
  | [] -> []
  | x :: rest -> if ok x then x :: filter ok rest else filter ok rest

let rec foldl f acc = function [] -> acc | x :: rest -> foldl f (f acc x) rest
let rec foldr f z = function [] -> z | x :: rest -> f x (foldr f z rest)
let stage k = ((fun x -> x * k + 1), (fun x -> x mod 8 <> k), fun a b -> (a + b * k) mod 1000003)

let main (n : int) : int =
  let stages = map stage (range 1 5) in
  let numbers = range 1 1000 in
  let step acc (f, ok, mix) =
    let xs = filter ok (map f numbers) in
    foldr mix (foldl mix acc xs) xs in
  foldl (fun acc i -> foldl step (acc + i) stages) 0 (range 1 n)
