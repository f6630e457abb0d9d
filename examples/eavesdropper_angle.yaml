# Line of sight: how near the receiver, at 30 degrees, an eavesdropper must stand.
array: {layout: ula, elements: 20}
modulation: 8psk
snr_db: 30
receiver: {az: 30}
transmitters:
  - {scheme: polygon, beam_gain: [0.2, 1]}
  - {scheme: polygon, beam_gain: [0.2, 1], relaxed: true}
  - {scheme: conventional}
  - {scheme: artificial_noise}
eavesdroppers:
  - {mode: trained}
sweep: {az: {from: 10, to: 50, step: 1}}
trials: 10
seed: 0
