(A 60 x 30 mm key tag: a scale of greys is engraved, then the hole and the outline are cut.)
G21 G17 G90
M8 (air assist)
M4 S0

(Each line is burnt in five steps of power, without slowing down between them.)
#<row> = 0
o100 while [#<row> lt 40]
  G0 X18 Y[10 + #<row> * 0.25]
  G1 X20 S0 F6000
  X26 S60
  X32 S120
  X38 S180
  X44 S240
  X50 S300
  X52 S0
  #<row> = [#<row> + 1]
o100 endwhile

(The hole)
G0 X12 Y15
G3 X12 Y15 I-3 J0 S1000 F900

(The outline. Power falls with the speed in its two sharp corners.)
G0 X60 Y0
G1 X15
G2 X15 Y30 I0 J15
G1 X60
Y0

M5
M9
G0 X0 Y0
M2
