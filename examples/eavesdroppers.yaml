# What more antennas buy an eavesdropper. Each link has five random paths.
array: {layout: ula, elements: 20}
modulation: qpsk
snr_db: 30
receiver: {paths: 5}
transmitters:
  - {scheme: polygon, min_snr_db: 42.04}  # every gain from an amplitude of 4 upwards
  - {scheme: conventional}
  - {scheme: antenna_subset, share: 0.5}
  - {scheme: artificial_noise, share: 0.5}
eavesdroppers:
  - {mode: trained, training: 256}
  - {mode: blind, training: 256}
sweep: {antennas: [1, 2, 4, 8, 16]}
trials: 200
symbols: 2000
seed: 0
