(A 50 mm block on the middle of the table: drafted walls, a groove, and a hole in each wall)
G21 G90 G17 G69 G54.4 P0
G10 L2 P1 X0 Y0 Z-280 (zero is the middle of its top)
G54

(The walls, leaning in by 1 in 4. Posture control keeps the side of the cutter in each wall's plane)
M6 T1
M3 S12000
G43.5 H1 P1
G0 X-28 Y-28 Z20 I1 J1 K4
G1 Z-12 F600
X28 I-1 J1 K4
Y28 I-1 J-1 K4
X-28 I1 J-1 K4
Y-28 I1 J1 K4
G0 Z20

(A groove across the top. The tool rocks through the upright, where the table must not spin)
G0 X-15 Y0 I-1 J0 K2
G1 Z-1
X15 I1 J0 K2
G0 Z40

(One hole in each wall, drilled in a plane of its own)
G49
G91 G28 Z0
G90 M6 T2
M3 S6000
G43 H2
#1=0
O10 G68.2 X[25*SIN[#1]] Y[-25*COS[#1]] Z-20 I#1 J90 K0
G53.1
G0 X0 Y0
G0 Z15
G98 G81 Z-6 R3 F200
G80
G91 G28 Z0
G90 #1=[#1+90]
M98 R10 L[#1<360]

G69
G0 A0 C0
M30
