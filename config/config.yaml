# Every default. Put your changes in a file of your own and pass it with --configfile.
# README.md in this folder explains each key.
results: results
seed: 1
shard_size: 16

contrast:
  recordings: null
  conditions: [eyes_open, eyes_closed]
  channels: [Fz, Cz, Pz, Oz, F3, F4, C3, C4, P3, P4]
  start: 0
  samples: 10000
  passband: [1, null]
  resample: null
  variants:
    alpha_present: {}
    alpha_removed: {stopband: [8, 13]}
  measures: [lz1, lz2, c_n, psi_p1, psi_bic, psi_bic_lag, ii_redundancy, ii_synergy]
  measure_dirs: []
  parameters: {}
  max_order: 60
  outliers:
    iqr_factor: 1.5
    share: 0.5
    measures: [lz1, lz2, c_n, psi_p1, psi_bic]
    variants: [alpha_present, alpha_removed]
  resamples: 10000
  confidence: 0.95
  robust_scale: qn

simulation:
  subjects: 13
  seconds: 20

physionet:
  subjects: all
  folder: null
  cache: ~/.cache/eeginfo/eegmmidb
  url: https://physionet.org/files/eegmmidb/1.0.0/
  checksums: null
