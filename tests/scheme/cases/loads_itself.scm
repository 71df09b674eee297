; expect: refused
(include "loads_itself.scm")
1
