min
 x + [ x^2 + 2 x * y ] / 2
st
 i: b = 1 -> x >= 1
semi-continuous
 x
sos
 s: S1:: x:1 y:2
end
