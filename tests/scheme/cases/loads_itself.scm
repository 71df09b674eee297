; expect: refused
; because: loads itself
(include "loads_itself.scm")
1
