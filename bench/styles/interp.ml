(* An interpreter: walks a tagged syntax tree, with environments as lists, to compute Fibonacci. *)
type term =
  | Var of int
  | Num of int
  | Add of term * term
  | Less of term * term
  | Test of term * term * term
  | Lam of term
  | App of term * term

type value = Int of int | Closure of term * value list

let number = function Int k -> k | Closure _ -> failwith "not a number"
let rec lookup i env = if i = 0 then List.hd env else lookup (i - 1) (List.tl env)

let rec eval e env =
  match e with
  | Var i -> lookup i env
  | Num k -> Int k
  | Add (a, b) -> Int (number (eval a env) + number (eval b env))
  | Less (a, b) -> Int (Bool.to_int (number (eval a env) < number (eval b env)))
  | Test (c, a, b) -> if number (eval c env) <> 0 then eval a env else eval b env
  | Lam body -> Closure (body, env)
  | App (f, a) -> (
    match eval f env with
    | Closure (code, captured) as closure -> eval code (eval a env :: closure :: captured)
    | Int _ -> failwith "not a function")

(* Variable 0 is the argument, and variable 1 the function itself. *)
let recur k = App (Var 1, Add (Var 0, Num k))
let fib = Lam (Test (Less (Var 0, Num 2), Var 0, Add (recur (-1), recur (-2))))
let main (n : int) : int = number (eval (App (fib, Num n)) [])
