# 21 unequal, tilted dipoles on an irregular line. The array is Table 4-2 of X. Zhang,
# Research on Array Beampattern Control Theory and Algorithm, UESTC, 2019.
array:
  layout: positions
  positions: [0, 0.45, 0.95, 1.5, 2.04, 2.64, 3.09, 3.55, 4.05, 4.55, 5.06,
              5.5, 6.01, 6.53, 7.07, 7.52, 8, 8.47, 8.98, 9.53, 10.01]
  element:
    type: dipole
    length: [0.3, 0.25, 0.24, 0.2, 0.26, 0.27, 0.23, 0.24, 0.25, 0.21, 0.2,
             0.2, 0.29, 0.2, 0.26, 0.21, 0.25, 0.21, 0.2, 0.26, 0.25]
    tilt: [0, -4, 5, -32, -3.2, 10, 1, -10, 0, 7, 5, 5, 4, 5, -9, 7, 10, 6, -8, 0, 5]
beam: {az: 20}
mask: {sidelobe_db: -25}
