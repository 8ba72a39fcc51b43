seed: 3
shard_size: 4
on_bad_recording: skip

contrast:
  recordings: pairs.csv
  channels: [Fz, Cz, Pz, Oz]
  start: 0.5
  samples: 600
  notch: 50
  max_order: 8
  variants:
    low: {passband: [null, 30]}
    alpha_removed: false
  measure_dirs: [my_measures]
  measures: [lz1, c_n, my_psi, my_alpha]
  parameters:
    my_alpha: {low: 7}
  outliers: {measures: [lz1, c_n], iqr_factor: 0.5}
  resamples: 300
  checks: [sensitivity, surrogates, reliability, coverage]
  sensitivity: {resample: [], length: [], position: [], filter_order: [], normal_transform: [], orders: [2]}
  surrogate_repeats: 2
  coverage: {sizes: [10], simulations: 5}

triplets:
  recordings: grids.tsv
  electrodes: electrodes.tsv
  sfreq: null
  window: 350
  bands: [broadband]
  surrogates: 200
  fixed: [resected]

networks:
  recordings: groups.tsv
  dimensions: [2]
  delays: [2]
  permutations: 99
  power_bands: [theta, alpha1, beta3, gamma2]
  max_features: 3
  runs: 2
