(* Streams: the n-th prime, by a sieve that stacks one lazy filter for each prime so far. *)
type stream = Cons of int * (unit -> stream)

let rec from k = Cons (k, fun () -> from (k + 1))

let rec keep ok (Cons (x, rest)) =
  if ok x then Cons (x, fun () -> keep ok (rest ())) else keep ok (rest ())

let rec sieve (Cons (p, rest)) = Cons (p, fun () -> sieve (keep (fun x -> x mod p <> 0) (rest ())))
let rec nth k (Cons (x, rest)) = if k = 1 then x else nth (k - 1) (rest ())
let main (n : int) : int = nth n (sieve (from 2))
