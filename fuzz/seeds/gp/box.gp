minimize 2*w*h + 2*w*d + (h + d)/w^(1/2)  # area
subject to
 volume: w*h*d >= 8
 h/w + 0.5*d^-1.5 <= 3
 w**2 == 4*h
