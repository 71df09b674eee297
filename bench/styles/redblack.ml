(* Trees with tags: inserts pseudo-random keys in a red-black tree, then looks as many up. *)
type colour = Red | Black
type tree = Leaf | Node of colour * tree * int * tree

let rotated a x b y c z d = Node (Red, Node (Black, a, x, b), y, Node (Black, c, z, d))

let balance_left l k r =
  match l with
  | Node (Red, Node (Red, a, x, b), y, c) | Node (Red, a, x, Node (Red, b, y, c)) ->
    rotated a x b y c k r
  | _ -> Node (Black, l, k, r)

let balance_right l k r =
  match r with
  | Node (Red, Node (Red, b, y, c), z, d) | Node (Red, b, y, Node (Red, c, z, d)) ->
    rotated l k b y c z d
  | _ -> Node (Black, l, k, r)

let rec place key t =
  match t with
  | Leaf -> Node (Red, Leaf, key, Leaf)
  | Node (colour, l, k, r) ->
    if key < k then
      (if colour = Red then Node (Red, place key l, k, r) else balance_left (place key l) k r)
    else if key > k then
      (if colour = Red then Node (Red, l, k, place key r) else balance_right l k (place key r))
    else t

let insert key t = match place key t with Node (_, l, k, r) -> Node (Black, l, k, r) | Leaf -> Leaf

let rec holds key = function
  | Leaf -> 0
  | Node (_, l, k, r) -> if key < k then holds key l else if key > k then holds key r else 1

let next seed = seed * 48271 mod 2147483647
let rec fill i seed t = if i = 0 then t else fill (i - 1) (next seed) (insert (seed mod 100003) t)

let rec count i seed t hits =
  if i = 0 then hits else count (i - 1) (next seed) t (hits + holds (seed mod 200003) t)

let main (n : int) : int = count n 7 (fill n 1 Leaf) 0
