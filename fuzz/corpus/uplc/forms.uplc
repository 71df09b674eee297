-- Each form and each type of constant.
(program 1.1.0
  (case (constr 0 (con (list (pair integer bytestring)) [(-7, #00ff)]) (con string "\955\n\DEL"))
    (lam `a+b`-1 (lam x' {- nested {- comment -} -}
      (constr 1 (delay [(force (builtin headList)) x']) (con (array bool) [True]) (con unit ())
        (con value [(#01, [(#02, 3)])]) (lam y (error))
        [(builtin serialiseData) (con data (Constr 7 [Map [(I 1, B #)], List []]))])))))
