\Problem name: all
\* a block
comment *\
Maximize
 obj: 2 x + 3.5 y - z + 1e1 w + 7
Subject To
 c1: x + y <= 4
 c2: -2 <= x - z <= 8
 3 y + w >= 1 /* more */
 c4: x + z = 2
Bounds
 0 <= x <= 3
 y >= -inf
 z free
 w <= 1e30
 w = 1
General
 x
Binary
 y
End
