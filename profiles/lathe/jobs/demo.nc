%
(A stud with an M12 x 1.75 thread, from 25 mm bar. Z0 is its face, and X is a diameter.)
G21 G18 G7 G90 G54

o100 sub (the profile)
  G0 X8 Z1
  G1 X11.85 Z-0.925
  Z-18 A0.9
  X20 C1
  Z-26
  G2 X24 Z-28 R2
  G1 X25
o100 endsub

(MSG, Facing and roughing)
T1 M6 G43
G96 S120 D2500 M3 M8
G95 F0.2
G0 X28 Z0
G1 X-1.6
G0 Z2
G71 Q100 X25 Z2 D0.3 I1.5 R0.5
G0 X40

(MSG, Finishing)
T2 M6 G43
S160 F0.08
G0 X8 Z4
G42
G70 Q100
G40 G0 X40

(MSG, Threading)
T3 M6 G43
G97 S500
G0 X14 Z5
G76 P1.75 Z-15 I-2.15 J0.5 K2.1 R2 Q29.5 H1 E1 L2
G0 X60
Z50
M30
%
