(* Integers just beyond a word (Zarith): a 64-bit linear congruential generator. *)
let factor = Z.of_string "6364136223846793005"
let step = Z.of_string "1442695040888963407"
let modulus = Z.of_string "18446744073709551616"

let rec loop i seed inside =
  if i = 0 then inside
  else
    let next = Z.(rem (seed * factor + step) modulus) in
    let bits = Z.(to_int (next / ~$4294967296)) in
    let x = bits / 65536 and y = bits mod 65536 in
    loop (i - 1) next (if x * x + y * y < 4294967296 then inside + 1 else inside)

let main (n : int) : int = loop n Z.one 0
