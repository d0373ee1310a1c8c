maximize x*y
subject to
 x + y <= 2
