# BioSemi ActiveTwo with the standard 64-electrode cap, from the LSL app or a BDF file.
# The app sends its trigger first, which is skipped, and EX1 to EX8 last, which are left out.
version: 1
amplifier:
  labels: [
    Fp1, AF7, AF3, F1, F3, F5, F7, FT7, FC5, FC3, FC1, C1, C3, C5, T7, TP7,  # A1 to A16
    CP5, CP3, CP1, P1, P3, P5, P7, P9, PO7, PO3, O1, Iz, Oz, POz, Pz, CPz,  # A17 to A32
    Fpz, Fp2, AF8, AF4, AFz, Fz, F2, F4, F6, F8, FT8, FC6, FC4, FC2, FCz, Cz,  # B1 to B16
    C2, C4, C6, T8, TP8, CP6, CP4, CP2, P2, P4, P6, P8, P10, PO8, PO4, O2,  # B17 to B32
  ]
  rail_uv: 262144  # 24 bits of 1/32 µV
simulation:
  rate_hz: 512
  channels: [
    Fp1, AF7, AF3, F1, F3, F5, F7, FT7, FC5, FC3, FC1, C1, C3, C5, T7, TP7,
    CP5, CP3, CP1, P1, P3, P5, P7, P9, PO7, PO3, O1, Iz, Oz, POz, Pz, CPz,
    Fpz, Fp2, AF8, AF4, AFz, Fz, F2, F4, F6, F8, FT8, FC6, FC4, FC2, FCz, Cz,
    C2, C4, C6, T8, TP8, CP6, CP4, CP2, P2, P4, P6, P8, P10, PO8, PO4, O2,
  ]
