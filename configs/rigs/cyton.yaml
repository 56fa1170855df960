# OpenBCI Cyton, wired as in the Ultracortex Mark IV tutorial: pins N1P to N8P, ear clips as
# reference and bias. For other wiring, or with the Daisy board, give your own labels.
version: 1
amplifier:
  labels: [Fp1, Fp2, C3, C4, P7, P8, O1, O2]
  rail_uv: 187500  # 4.5 V at the default gain of 24
simulation:
  rate_hz: 250
  channels: [Fp1, Fp2, C3, C4, P7, P8, O1, O2]
