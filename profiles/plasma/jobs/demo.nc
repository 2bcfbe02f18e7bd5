(A 200 x 100 mm mounting plate with two holes, on a warped sheet.)
(There is no Z in it: M3 finds the sheet and pierces, and M5 lifts the torch.)
G21 G17 G40 G90 G64 P0.1
M190 P1 (mild steel, 3 mm)
M66 P3 L3 Q1
F#<_hal[plasmac.cut-feed-rate]>

(A small hole. It is slowed by itself, and the height stays locked.)
G0 X60 Y70
M3 $0 S1
G1 X69.3
G3 X69.3 Y70 I-9.3 J0
M5 $0

(Another, slowed by the job. The torch goes out 4 mm before the motion ends.)
G0 X180 Y70
M3 $0 S1
M67 E3 Q60
G1 X189.3
G3 X189.3 Y70 I-9.3 J0
M62 P3
G3 X188.453 Y73.878 I-9.3 J0
M5 $0
M68 E3 Q0

(The outline, half a kerf outside the part.)
G0 X19.3 Y10
M3 $0 S1
G1 Y110
G2 X30 Y120.7 I10.7 J0
G1 X210
G2 X220.7 Y110 I0 J-10.7
G1 Y19.3
X14
M5 $0

G0 X0 Y0
M2
