%
O1 (a (b))
n5 g20 g91 g1 x.5 f60 ; c
G21 G90 G2 X0 Y0 R7
G18 G3 X4 I2
G4 P0.01
M3 S9 M8
G53 G0 Z-3
M30
