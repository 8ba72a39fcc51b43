seed: 7
shard_size: 10
on_bad_recording: skip

contrast:
  recordings: recordings.tsv
  conditions: [closed, open]
  groups: [patient, control]
  covariates: [age, sex, sleepiness]
  scores: [score]
  channels: [F3, F4, C3, C4, P3, P4, Oz]
  core_channels: [F3, F4, P3, P4]
  cleaning: auto
  passband: [1, 40]
  seconds: 4
  epochs: all
  max_order: 6
  measure_dirs: [my_measures]
  measures: [lz1, c_n, psi_p1, alpha_power, permutation_entropy, my_dwpli, my_surrogate]
  primary: [c_n]
  smallest_effect: 1.5
  outliers: {measures: [lz1, c_n]}
  resamples: 400

networks:
  recordings: groups.tsv
  groups: [patient, control]
  cleaning: auto
  methods: [pli]
  permutations: 99
  power_bands: [theta, alpha1, beta3]
  max_features: 3
  runs: 2
