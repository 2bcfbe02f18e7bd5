(A first job, in the air: a rounded square just under the top of Z. It needs no work offset.)
G21 G90 G17
G53 G0 Z-2
G53 G0 X-60 Y-60
G91
G1 X30 F1200
G3 X10 Y10 J10
G1 Y30
G1 X-40
G1 Y-40
G90
M2
