(* A combinator library: parses and evaluates arithmetic. A parser gives None or (value, rest). *)
type token = Number of int | Plus | Times | Open | Close

let return v input = Some (v, input)
let bind p k input = match p input with None -> None | Some (v, rest) -> k v rest
let either p q input = match p input with None -> q input | r -> r
let number = function Number v :: rest -> Some (v, rest) | _ -> None
let symbol s = function t :: rest when t == s -> Some (0, rest) | _ -> None

let chain operand s combine =
  let rec more a =
    either (bind (symbol s) (fun _ -> bind operand (fun b -> more (combine a b)))) (return a) in
  bind operand more

let rec sum input = chain product Plus (fun a b -> (a + b) mod 1000003) input
and product input = chain factor Times (fun a b -> a * b mod 1000003) input
and factor input =
  either number
    (bind (symbol Open) (fun _ -> bind sum (fun v -> bind (symbol Close) (fun _ -> return v))))
    input

let rec write depth seed rest =
  if depth = 0 then Number (seed mod 10) :: rest
  else
    let right = write (depth - 1) (seed + 7) (Close :: rest) in
    Open :: write (depth - 1) (3 * seed + 1) ((if seed mod 2 = 0 then Plus else Times) :: right)

let rec loop i acc =
  if i = 0 then acc else loop (i - 1) (acc + fst (Option.get (sum (write 10 i []))))

let main (n : int) : int = loop n 0
